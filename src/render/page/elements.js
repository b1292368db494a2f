// Makes and finds elements. All text is set as text, never as markup.

/** @type {<K extends keyof HTMLElementTagNameMap>(id: string, tag: K) => HTMLElementTagNameMap[K]} */
export const byId = (id, tag) => /** @type {any} */ (document.querySelector(`${tag}#${id}`));

/** @type {<K extends keyof HTMLElementTagNameMap>(tag: K, className: string, ...children: (Node | string)[]) => HTMLElementTagNameMap[K]} */
export function element(tag, className, ...children) {
  const node = document.createElement(tag);
  if (className) node.className = className;
  node.append(...children);
  return node;
}

/** @type {(text: string) => (Node | string)[]} Colours the solver's variables, such as α and ρ1, in a text. */
export function withVariables(text) {
  return text
    .split(/((?<![\p{L}\d_])[α-κμ-ω]\d*(?![\p{L}\d_:]))/u)
    .map((part, index) => (index % 2 ? element("span", "variable", part) : part));
}

/** @type {(node: ?Element, pane: Element) => void} Scrolls a pane, and nothing around it, until a node shows. */
export function reveal(node, pane) {
  if (!node) return;
  const [inner, outer] = [node.getBoundingClientRect(), pane.getBoundingClientRect()];
  if (inner.top < outer.top || inner.bottom > outer.bottom) pane.scrollTop += inner.top - outer.top - outer.height / 3;
}

/** @type {() => string} Switches the page between light and dark, and returns the new theme. */
export function switchTheme() {
  const { dataset } = document.documentElement;
  const isDark = dataset.theme ? dataset.theme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
  return (dataset.theme = isDark ? "light" : "dark");
}
