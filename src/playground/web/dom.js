// What the panes share. All text is set as text, never as markup.

/** @type {<K extends keyof HTMLElementTagNameMap>(id: string, tag: K) => HTMLElementTagNameMap[K]} */
export const byId = (id, tag) => /** @type {any} */ (document.querySelector(`${tag}#${id}`));

/** @type {(className: string, text: string) => HTMLElement} */
export const block = (className, text) => Object.assign(document.createElement("pre"), { className, textContent: text });

/** @type {(answer: import("./engine.js").Answer) => HTMLElement[]} */
export function printed({ refused, pieces }) {
  const kind = (/** @type {string} */ text) => (text.startsWith("Error") ? "error" : text.startsWith("Warning") ? "warning" : "note");
  return refused ? [block("error", refused)] : (pieces ?? []).map(([isMessage, text]) => block(isMessage ? kind(text) : "", text));
}

/** @type {(pane: HTMLElement) => number} How many characters fit on a line of it. */
export const columns = (pane) => Math.max(30, Math.floor((pane.clientWidth - 40) / 8.2));

/** @type {(name: string, text: string) => void} */
export function download(name, text) {
  const href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 10_000);
}
