// The tabs, and the views of the statement at the cursor that they open: its trace, its bounds and its derivation.

import { Engine } from "./engine.js";
import { coloured, columnsIn, download, withCode } from "./printed.js";
import { byId, element } from "./viewer/elements.js";
import { Tracer } from "./viewer/tracer.js";

/** @import { Editor } from "./editor.js" */
/** @typedef {"types" | "trace" | "bounds" | "derivation" | "prompt"} Tab */

/** @type {Record<string, string>} */
const FILE_NAMES = {
  html: "trace.html", latex: "trace.tex", json: "trace.json", text: "trace.txt", dot: "bounds.dot",
  derivation: "derivation.tex", mathpartir: "derivation.tex",
};
/** How long a view of an older text may go on being worked out. */
const GRACE = 300;

export class Panes {
  /** @type {Tab} */
  #tab = "types";
  #editor;
  #engine = new Engine();
  /** An export has an engine of its own, so that moving the cursor does not cancel it. */
  #exporter = new Engine();
  #tracer;
  #tabs = [...byId("tabs", "div").querySelectorAll("button")];
  /** The request that the open view answers, or is waiting for. */
  #asked = "";
  /** The trace that the tracer has. It keeps its step for as long as the steps stay the same. */
  #traced = { steps: "", offsets: /** @type {number[]} */ ([]), span: /** @type {number[] | undefined} */ (undefined) };
  /** @type {string | undefined} The kind of step at which the next trace opens. */
  #openingEvent;

  /** @param {Editor} editor */
  constructor(editor) {
    this.#editor = editor;
    this.#tracer = new Tracer(byId("tracing", "div"), (step) => {
      this.#traced.span = step?.span;
      this.#markSubterm();
    });
    this.#tabs.forEach((tab, index, { length }) => {
      tab.onclick = () => {
        this.open(/** @type {Tab} */ (tab.value));
        editor.showCursor();
      };
      tab.onkeydown = (event) => {
        const next = { ArrowRight: index + 1, ArrowLeft: index + length - 1, Home: 0, End: length - 1 }[event.key];
        if (next === undefined) return;
        event.preventDefault();
        this.#tabs[next % length].focus();
        this.#tabs[next % length].click();
      };
    });
    byId("only", "input").oninput = () => this.refresh();
    const format = byId("format", "select");
    format.onchange = () => (byId("width", "input").disabled = !FILE_NAMES[format.value].endsWith(".tex"));
    byId("export", "form").onsubmit = (event) => (event.preventDefault(), this.#export(format.value));
    addEventListener("resize", () => this.refresh());
  }

  /** @type {(tab: Tab, openingEvent?: string) => void} */
  open(tab, openingEvent) {
    [this.#tab, this.#openingEvent, this.#asked] = [tab, openingEvent, ""];
    for (const own of this.#tabs) Object.assign(own, { ariaSelected: String(own.value === tab), tabIndex: own.value === tab ? 0 : -1 });
    byId("workspace", "div").dataset.tab = tab;
    byId("workspace", "div").setAttribute("aria-labelledby", `tab-${tab}`);
    byId("prompt", "div").hidden = tab !== "prompt";
    byId("view", "div").hidden = tab === "prompt";
    byId("only", "input").hidden = tab !== "trace" && tab !== "bounds";
    this.#show([]);
    this.#markSubterm();
    void this.refresh();
  }

  /** Call this when another program is opened. */
  reset() {
    byId("only", "input").value = "";
    this.#traced = { steps: "", offsets: [], span: undefined };
  }

  /** Brings the open view up to date with the text and the cursor. Until it is, the view is marked as busy. */
  async refresh() {
    const [tab, view] = [this.#tab, byId("view", "div")];
    if (tab === "types" || tab === "prompt") return;
    const request = { ...this.#subject(), columns: tab === "trace" ? undefined : columnsIn(view.clientWidth - 40) };
    // Which statement the cursor is in is known only once the text has been checked.
    const asked = this.#editor.statements ? JSON.stringify(request) : "";
    if (asked && asked === this.#asked) return;
    [this.#asked, view.ariaBusy] = [asked, "true"];
    this.#engine.cancel(GRACE);
    if (!asked) return;
    /** @type {Partial<import("./engine.js").Answers["trace" | "bounds"]> & import("./engine.js").Refusal} */
    const answer = await this.#engine.ask(tab, request);
    if (answer.isCancelled || tab !== this.#tab) return;
    view.ariaBusy = "false";
    if ("data" in answer && answer.data && answer.offsets) this.#showTrace(answer.data, answer.offsets);
    else if ("text" in answer && answer.text) this.#show([element("pre", "printed", ...coloured(answer.text))]);
    else this.#show([element("p", "faint", ...withCode(answer.refused ?? "A declaration has no derivation."))]);
    this.#markSubterm();
  }

  #subject() {
    const only = byId("only", "input");
    return { text: this.#editor.text, offset: this.#editor.offset, only: (!only.hidden && only.value.trim()) || undefined };
  }

  /** @type {(listing?: HTMLElement[]) => void} Shows a listing, or with none the tracer. */
  #show(listing) {
    byId("tracing", "div").hidden = Boolean(listing);
    Object.assign(byId("listing", "div"), { hidden: !listing }).replaceChildren(...(listing ?? []));
  }

  /** @type {(data: import("./viewer/calls.js").Data, offsets: number[]) => void} */
  #showTrace(data, offsets) {
    const [{ steps, results, error }] = data.traces;
    const [old, traced] = [this.#traced.steps, JSON.stringify([steps, results, error])];
    Object.assign(this.#traced, { steps: traced, offsets });
    this.#show();
    if (traced !== old) this.#tracer.show(data, 0);
    if (this.#openingEvent) this.#tracer.go(steps.findIndex(({ event, detail }) => event === this.#openingEvent && detail !== "full"));
    this.#openingEvent = undefined;
  }

  #markSubterm() {
    const { span, offsets } = this.#traced;
    const isShown = span && !byId("tracing", "div").hidden;
    this.#editor.markSubterm(isShown ? [offsets[span[0]], offsets[span[1]]] : undefined);
  }

  /** @type {(format: string) => Promise<void>} */
  async #export(format) {
    const [field, status] = [byId("width", "input"), byId("export-status", "output")];
    const width = (!field.disabled && field.value.trim()) || undefined;
    const { text, refused = "" } = await this.#exporter.ask("export", { ...this.#subject(), format, width });
    status.replaceChildren(...withCode(refused));
    if (text) download(FILE_NAMES[format], text);
  }
}
