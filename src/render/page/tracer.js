// The tracer: the listing of a trace, the rule of the current step, and the controls that move through it. It fills
// the elements of `tracer.html`, in the exported page and in the playground alike.

import { callers, outside } from "./calls.js";
import { byId, element, reveal, withVariables } from "./elements.js";
import { GraphView } from "./graph.js";
import { inferenceRule } from "./rule.js";

/** @import { Change, Data, Step, Trace } from "./calls.js" */

const DETAILS = ["figure", "normal", "full"];
/** How many rows are drawn on each side of the current one. A trace may have 100,000. */
const NEARBY_ROWS = 400;
/** The place before the first step. It shows the whole statement's rule and the final bounds. */
const OVERVIEW = -1;

/** @type {(change: Change) => string} */
function changeText({ variable, relation, to }) {
  return { lower: `${to} ≤ ${variable}`, upper: `${variable} ≤ ${to}`, expansion: `${variable} ⟶ ${to}` }[relation];
}

export class Tracer {
  #graph = new GraphView();
  #onStep;
  /** @type {Data} */
  #data = { traces: [], detail: "normal", words: {}, rules: {} };
  /** @type {Trace} */
  #trace = { source: "", steps: [], variables: [], graph: { nodes: [], edges: [] }, failing: [], footer: null, results: [], error: null };
  /** @type {number[]} The steps that the level of detail shows. */
  #shown = [];
  /** @type {Set<number>} */
  #collapsed = new Set();
  #current = OVERVIEW;

  /**
   * @param {HTMLElement} keyboard The element whose keys move the tracer.
   * @param {(step?: Step) => void} onStep Called with each step that becomes current, and with none for the overview.
   */
  constructor(keyboard, onStep) {
    this.#onStep = onStep;
    const depth = () => this.#trace.steps[this.#current]?.depth ?? 0;
    const { camera } = this.#graph;
    /** @type {Record<string, [keys: string[], run: () => void]>} Each is named as its button. */
    const actions = {
      first: [["Home"], () => this.go(this.#shown[0])],
      back: [["ArrowLeft", "ArrowUp", "k"], () => this.go(this.#shown.findLast((index) => index < this.#current))],
      step: [["ArrowRight", "ArrowDown", "j", "s"], () => this.#advance(Infinity)],
      next: [["n"], () => this.#advance(depth())],
      finish: [["f"], () => this.#advance(depth() - 1)],
      last: [["End"], () => this.go(this.#shown.at(-1))],
      collapse: [["c"], () => this.#toggle(this.#current)],
      closer: [["+", "="], () => camera.zoom(1.5)],
      further: [["-"], () => camera.zoom(1 / 1.5)],
      fit: [["0"], () => camera.zoom(0)],
    };
    for (const [id, [, run]] of Object.entries(actions)) document.getElementById(id)?.addEventListener("click", run);
    keyboard.addEventListener("keydown", (event) => {
      const action = Object.values(actions).find(([keys]) => keys.includes(event.key));
      const isInMenu = event.target instanceof HTMLSelectElement && ["ArrowUp", "ArrowDown"].includes(event.key);
      if (!action || isInMenu || event.ctrlKey || event.metaKey || event.altKey) return;
      event.preventDefault();
      action[1]();
    });
    const slider = byId("slider", "input");
    slider.oninput = () => this.go(this.#shown[slider.valueAsNumber]);
    byId("detail", "select").onchange = () => this.#chooseDetail();
  }

  /** @type {(data: Data, number: number) => void} Shows the overview of one of the traces in `data`. */
  show(data, number) {
    const trace = data.traces[number] ?? this.#trace;
    [this.#data, this.#trace, this.#collapsed, this.#current] = [data, trace, new Set(), OVERVIEW];
    const results = trace.results.map((result) => `${result.name ?? "-"} : ${result.type}`);
    byId("outcome", "div").replaceChildren(
      ...[trace.footer ?? [], results].flat().map((line) => element("div", "", ...withVariables(line))),
      ...(trace.error ? [element("div", "", element("b", "failure", `${trace.error.kind} error: `), trace.error.message)] : []),
    );
    byId("steps", "section").scrollTop = 0;
    this.#graph.camera.zoom(0);
    this.#chooseDetail();
  }

  /** @type {(index?: number) => void} Makes a step the current one. With none, it shows the overview. */
  go(index = OVERVIEW) {
    const [data, trace] = [this.#data, this.#trace];
    /** @type {Step | undefined} */
    const step = trace.steps[index];
    this.#current = step ? index : OVERVIEW;
    callers(trace.steps, index).forEach((call) => this.#collapsed.delete(call));

    // The overview has the rule of the first term, which is the whole statement's.
    const ruled = step ? index : trace.steps.findIndex(({ event }) => event === "term");
    const overview = "This is the rule for the whole term. Step through the trace, or choose a line, to see each step's rule.";
    byId("rule", "div").replaceChildren(...(ruled < 0 ? [] : [inferenceRule(data, trace, ruled)]));
    byId("sentence", "p").textContent = step ? data.rules[step.rule][1] : trace.steps.length ? overview : "There are no steps.";
    const changes = (step?.changes ?? []).slice(0, 20).map((change) => element("li", "", ...withVariables(changeText(change))));
    byId("changes", "ul").replaceChildren(...changes);
    byId("position", "output").value = step ? `step ${index + 1} of ${trace.steps.length}` : `${this.#shown.length} of ${trace.steps.length} shown`;
    byId("graph-title", "h2").textContent = step ? "Bounds so far" : "Final bounds";
    Object.assign(byId("slider", "input"), { max: this.#shown.length - 1, value: this.#shown.indexOf(index) });
    this.#drawListing();
    this.#graph.draw(trace.graph, step ? index : Infinity);
    this.#onStep(step);
  }

  /** @type {(depth: number) => void} Goes to the next step that is no deeper than this. */
  #advance(depth) {
    this.go(this.#shown.find((index) => index > this.#current && this.#trace.steps[index].depth <= depth) ?? this.#shown.at(-1));
  }

  #chooseDetail() {
    const [{ steps, failing }, most] = [this.#trace, DETAILS.indexOf(byId("detail", "select").value)];
    const isHidden = (/** @type {number} */ index) => DETAILS.indexOf(steps[index].detail) > most && !failing.includes(index);
    this.#shown = outside(steps, [...steps.keys()], isHidden).filter((index) => !isHidden(index));
    this.go(this.#shown.findLast((index) => index <= this.#current));
  }

  /** @type {(index: number) => void} Collapses a call, or opens it again. */
  #toggle(index) {
    const { steps } = this.#trace;
    const hasChildren = steps[this.#shown[this.#shown.indexOf(index) + 1]]?.depth > steps[index]?.depth;
    if (!this.#collapsed.delete(index) && hasChildren) this.#collapsed.add(index);
    this.go(callers(steps, this.#current).includes(index) ? index : this.#current);
  }

  #drawListing() {
    const [{ steps }, listing] = [this.#trace, byId("trace", "div")];
    const rows = outside(steps, this.#shown, (index) => this.#collapsed.has(index));
    const at = Math.max(0, rows.indexOf(this.#current));
    const [start, end] = [Math.max(0, at - NEARBY_ROWS), Math.min(rows.length, at + NEARBY_ROWS)];
    const more = (/** @type {number} */ count) => (count ? [element("div", "more", `… ${count} more steps`)] : []);
    const nodes = rows.slice(start, end).map((index, offset) => {
      return this.#row(index, this.#collapsed.has(index) || steps[rows[start + offset + 1]]?.depth > steps[index].depth);
    });
    listing.replaceChildren(...more(start), ...nodes, ...more(rows.length - end));
    listing.setAttribute("aria-activedescendant", this.#current === OVERVIEW ? "" : `step-${this.#current}`);
    reveal(listing.querySelector(".current"), byId("steps", "section"));
  }

  /** @type {(index: number, hasChildren: boolean) => HTMLElement} */
  #row(index, hasChildren) {
    const [step, isClosed] = [this.#trace.steps[index], this.#collapsed.has(index)];
    const guides = element("span", "guides");
    guides.style.setProperty("--depth", String(Math.min(step.depth, 24)));
    const toggle = element("span", "toggle", hasChildren ? (isClosed ? "▸" : "▾") : "");
    const word = element("span", `word ${step.event}`, this.#data.words[step.event]);
    const text = element("span", "text", word, " ", ...withVariables(step.text), isClosed ? " …" : "");
    const row = element("div", "row", guides, toggle, element("span", "line", text, element("span", "note", step.note ?? "")));
    Object.assign(row, { id: `step-${index}`, role: "treeitem", ariaLevel: step.depth + 1, onclick: () => this.go(index) });
    if (hasChildren) {
      row.ariaExpanded = String(!isClosed);
      toggle.title = "Collapse or open this call (c)";
      toggle.onclick = (event) => (event.stopPropagation(), this.#toggle(index));
    }
    row.classList.toggle("current", index === this.#current);
    row.classList.toggle("failing", this.#trace.failing.includes(index));
    return row;
  }
}
