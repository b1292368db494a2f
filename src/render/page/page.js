// The listing, the source and the controls. All text is set as text, never as markup.

/** @typedef {"figure" | "normal" | "full"} Detail */
/** @typedef {{depth: number, event: string, rule: string, detail: Detail, text: string, note?: string,
 *             span: [number, number], changes?: Change[]}} Step */
/** @typedef {{source: string, steps: Step[], variables: Variable[], truncated: boolean, hidden?: number,
 *             results: {name: ?string, type: string}[], error: ?{kind: string, message: string}}} Trace */

const DETAILS = ["figure", "normal", "full"];
/** How many rows are drawn on each side of the current one. */
const WINDOW = 400;

/** @type {(id: string) => any} */
const byId = (id) => document.getElementById(id);

/** @type {{traces: Trace[], detail: Detail, footers: (string | null)[], words: Record<string, string>, sentences: Record<string, string>}} */
const data = JSON.parse(byId("data").textContent);

const state = {
  /** @type {Trace} */ trace: {
    source: "",
    steps: [],
    variables: [],
    truncated: false,
    results: [],
    error: null,
  },
  /** @type {number[]} The steps at the chosen level of detail. */ shown: [],
  /** @type {Set<number>} */ collapsed: new Set(),
  /** @type {Set<number>} The calls that were open at the failure. */ failing: new Set(),
  current: 0,
};

/** @type {(tag: string, className: string, ...children: (Node | string)[]) => HTMLElement} */
function element(tag, className, ...children) {
  const node = Object.assign(document.createElement(tag), { className });
  node.append(...children);
  return node;
}

/** @type {(node: ?Element, pane: Element) => void} Scrolls a pane, and only that, until a node shows. */
function reveal(node, pane) {
  if (!node) return;
  const [inner, outer] = [node.getBoundingClientRect(), pane.getBoundingClientRect()];
  if (inner.top < outer.top || inner.bottom > outer.bottom)
    pane.scrollTop += inner.top - outer.top - outer.height / 3;
}

/** @type {(text: string) => (Node | string)[]} */
function withVariables(text) {
  return text
    .split(/((?<![\p{L}\d_])[α-κμ-ω]\d*(?![\p{L}\d_:]))/u)
    .map((part, index) => (index % 2 ? element("span", "variable", part) : part));
}

/** @type {(step: Step) => (Node | string)[]} */
function stepText(step) {
  return [element("span", `word ${step.event}`, data.words[step.event]), " ", ...withVariables(step.text)];
}

/** @type {(index: number) => number[]} The calls that are open at a step, innermost first. */
function callers(index) {
  const { steps } = state.trace;
  const found = [];
  for (let depth = steps[index]?.depth; depth > 0 && index >= 0; index--) {
    if (steps[index].depth < depth) [depth] = [steps[index].depth, found.push(index)];
  }
  return found;
}

/** @type {(indices: number[], hides: (index: number) => boolean) => number[]} Leaves out what is inside some calls. */
function outside(indices, hides) {
  let below = Infinity;
  return indices.filter((index) => {
    const { depth } = state.trace.steps[index];
    if (depth > below) return false;
    below = hides(index) ? depth : Infinity;
    return true;
  });
}

/** @type {(index: number, hasChildren: boolean) => HTMLElement} */
function row(index, hasChildren) {
  const step = state.trace.steps[index];
  const closed = state.collapsed.has(index);
  const guides = element("span", "guides");
  guides.style.width = `${Math.min(step.depth, 24) * 16}px`;
  const toggle = element(hasChildren ? "button" : "span", "toggle", hasChildren ? (closed ? "▸" : "▾") : "");
  const node = element(
    "div",
    "row",
    guides,
    toggle,
    element("span", "text", ...stepText(step), closed ? " …" : ""),
    element("span", "note", step.note ?? ""),
  );
  node.setAttribute("role", "treeitem");
  if (hasChildren) {
    node.setAttribute("aria-expanded", String(!closed));
    toggle.title = "Collapse or open";
    toggle.onclick = (event) => (event.stopPropagation(), collapse(index));
  }
  node.classList.toggle("current", index === state.current);
  node.classList.toggle("future", index > state.current);
  node.classList.toggle("failing", state.failing.has(index));
  node.onclick = () => go(index);
  return node;
}

/** @type {() => void} */
function drawTrace() {
  const { trace, shown, collapsed, current } = state;
  const rows = outside(shown, (index) => collapsed.has(index));
  const at = Math.max(0, rows.indexOf(current));
  const [start, end] = [Math.max(0, at - WINDOW), Math.min(rows.length, at + WINDOW)];
  const more = (/** @type {number} */ count) =>
    count ? [element("div", "more", `… ${count} more steps`)] : [];
  const nodes = rows
    .slice(start, end)
    .map((index, offset) =>
      row(
        index,
        collapsed.has(index) || trace.steps[rows[start + offset + 1]]?.depth > trace.steps[index].depth,
      ),
    );
  byId("trace").replaceChildren(...more(start), ...nodes, ...more(rows.length - end));
  reveal(byId("trace").querySelector(".current"), byId("trace"));
}

/** @type {(change: Change) => string} */
function changeText({ variable, relation, to }) {
  return { lower: `${to} ≤ ${variable}`, upper: `${variable} ≤ ${to}`, expansion: `${variable} ⟶ ${to}` }[
    relation
  ];
}

/** @type {(index: number | undefined) => void} */
function go(index) {
  const { trace, shown } = state;
  const step = trace.steps[index];
  if (!step) return;
  state.current = index;
  callers(index).forEach((call) => state.collapsed.delete(call));
  const letters = [...trace.source];
  const piece = (/** @type {number} */ from, to = Infinity) => letters.slice(from, to).join("");
  const mark = element("mark", "", piece(step.span[0], step.span[1]));
  byId("source").replaceChildren(piece(0, step.span[0]), mark, piece(step.span[1]));
  reveal(mark, byId("source"));
  byId("line").replaceChildren(...stepText(step));
  byId("sentence").textContent = data.sentences[step.rule];
  byId("changes").replaceChildren(
    ...(step.changes ?? [])
      .slice(0, 20)
      .map((change) => element("li", "", ...withVariables(changeText(change)))),
  );
  byId("position").textContent = `step ${index + 1} of ${trace.steps.length}`;
  Object.assign(byId("slider"), { max: shown.length - 1, value: shown.indexOf(index) });
  drawTrace();
  drawGraph(trace, index);
  // A page that holds this one, as the playground does, may mark the subterm too.
  if (parent !== window) parent.postMessage({ subterm: [piece(0, step.span[0]).length, piece(0, step.span[1]).length] }, "*");
}

/** @type {(index: number) => void} */
function collapse(index) {
  const { steps } = state.trace;
  const hasChildren = steps[state.shown[state.shown.indexOf(index) + 1]]?.depth > steps[index]?.depth;
  if (!state.collapsed.delete(index) && hasChildren) state.collapsed.add(index);
  go(callers(state.current).includes(index) ? index : state.current);
}

/** @type {() => void} */
function chooseDetail() {
  const { steps } = state.trace;
  const most = DETAILS.indexOf(byId("detail").value);
  const isHidden = (/** @type {number} */ index) =>
    DETAILS.indexOf(steps[index].detail) > most && !state.failing.has(index);
  state.shown = outside([...steps.keys()], isHidden).filter((index) => !isHidden(index));
  go(state.shown.findLast((index) => index <= state.current) ?? state.shown[0]);
}

/** @type {(number: number) => void} */
function chooseStatement(number) {
  const trace = data.traces[number] ?? state.trace;
  Object.assign(state, { trace, collapsed: new Set(), current: 0 });
  const last = trace.steps.length - 1;
  state.failing = new Set(trace.error && !trace.truncated && (!trace.hidden || trace.steps[last]?.event === "clash") ? [last, ...callers(last)] : []);
  const lines = [
    data.footers[number],
    ...trace.results.map((result) => `${result.name ?? "-"} : ${result.type}`),
  ];
  byId("outcome").replaceChildren(
    ...lines.filter(Boolean).map((line) => element("div", "", ...withVariables(line))),
  );
  if (trace.error)
    byId("outcome").append(element("div", "error", `${trace.error.kind} error: ${trace.error.message}`));
  byId("source").textContent = trace.source;
  for (const id of ["trace", "line", "sentence", "changes", "graph"]) byId(id).replaceChildren();
  chooseDetail();
}

/** @type {(depth: number) => number} The next shown step that is no deeper than this. */
function nextWithin(depth) {
  return (
    state.shown.find((index) => index > state.current && state.trace.steps[index].depth <= depth) ??
    state.shown.at(-1)
  );
}

/** @type {Record<string, {keys: string[], run: () => void}>} */
const ACTIONS = {
  first: { keys: ["Home"], run: () => go(state.shown[0]) },
  back: {
    keys: ["ArrowLeft", "ArrowUp", "k"],
    run: () => go(state.shown.findLast((index) => index < state.current)),
  },
  step: { keys: ["ArrowRight", "ArrowDown", "j", "s"], run: () => go(nextWithin(Infinity)) },
  next: { keys: ["n"], run: () => go(nextWithin(state.trace.steps[state.current]?.depth)) },
  finish: { keys: ["f"], run: () => go(nextWithin(state.trace.steps[state.current]?.depth - 1)) },
  last: { keys: ["End"], run: () => go(state.shown.at(-1)) },
  collapse: { keys: ["c"], run: () => collapse(state.current) },
  closer: { keys: ["+", "="], run: () => zoom(1.5) },
  further: { keys: ["-"], run: () => zoom(1 / 1.5) },
  fit: { keys: ["0"], run: () => zoom(0) },
  theme: {
    keys: ["t"],
    run: () => {
      const { dataset } = document.documentElement;
      const isDark = dataset.theme
        ? dataset.theme === "dark"
        : matchMedia("(prefers-color-scheme: dark)").matches;
      dataset.theme = isDark ? "light" : "dark";
    },
  },
};

for (const [id, { run }] of Object.entries(ACTIONS)) byId(id)?.addEventListener("click", run);
document.addEventListener("keydown", (event) => {
  const action = Object.values(ACTIONS).find(({ keys }) => keys.includes(event.key));
  const inMenu = event.target instanceof HTMLSelectElement && ["ArrowUp", "ArrowDown"].includes(event.key);
  if (!action || inMenu || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  action.run();
});
addEventListener("resize", () => drawGraph(state.trace, state.current));
byId("slider").oninput = () => go(state.shown[byId("slider").valueAsNumber]);
byId("detail").value = data.detail;
byId("detail").onchange = chooseDetail;
data.traces.forEach((trace, number) =>
  byId("statement").add(new Option(`${number + 1}. ${trace.source.slice(0, 60)}`)),
);
byId("statement").hidden = data.traces.length < 2;
byId("statement").onchange = () => chooseStatement(byId("statement").selectedIndex);
chooseStatement(0);
