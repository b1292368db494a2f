// Puts each statement's card by the statement: beside it in a wide editor, and below it in a narrow one.
//
// The cards lie in a layer over the text. Where a card needs room, the statement's last line gets a gap below it.
// They are not CodeMirror's block widgets, because with those, typing at the end of a line lost the line break.

import { StateEffect, StateField } from "@codemirror/state";
import { Decoration, EditorView, ViewPlugin } from "@codemirror/view";
import { card } from "./cards.js";
import { atCursor, results } from "./results.js";
import { element } from "./viewer/elements.js";

/** @import { EditorState, Extension, StateEffectType } from "@codemirror/state" */
/** @import { Result } from "./results.js" */
/** @typedef {{first: number, last: number, statements: Result[]}} Group Statements that share lines, with the numbers of those. */

/** @type {(view: EditorView) => number} The share of the editor's width that a card gets, as the style sheet says. */
export const cardShare = (view) => Number(getComputedStyle(view.contentDOM).getPropertyValue("--card-share"));

/** @type {StateEffectType<{from: number, to: number, gaps: {at: number, height: number}[]}>} Replaces the gaps of a part of the text. */
const setGaps = StateEffect.define();

const gaps = StateField.define({
  create: () => Decoration.none,
  update(old, { effects, changes }) {
    const own = effects.find((effect) => effect.is(setGaps));
    if (!own?.is(setGaps)) return old.map(changes);
    const add = own.value.gaps.map(({ at, height }) => Decoration.line({ height, attributes: { style: `border-bottom-width: ${height}px` } }).range(at));
    return old.update({ add, filter: (at) => at < own.value.from || at > own.value.to });
  },
  provide: (field) => EditorView.decorations.from(field),
});

/** @type {(state: EditorState) => Group[]} */
function groupsOf(state) {
  /** @type {Group[]} */
  const groups = [];
  for (const statement of state.field(results).statements) {
    const [[first, last], group] = [statement.range.map((at) => state.doc.lineAt(at).number), groups.at(-1)];
    if (group?.last === first) Object.assign(group, { last, statements: [...group.statements, statement] });
    else groups.push({ first, last, statements: [statement] });
  }
  return groups;
}

class Margin {
  #view;
  #onStop;
  #layer = element("div", "results");
  /** @type {Map<string, HTMLElement[]>} The cards by their content. One that has only moved keeps its elements, and so the focus. */
  #cards = new Map();
  #isDue = false;

  /** @param {EditorView} view @param {() => void} onStop */
  constructor(view, onStop) {
    this.#view = view;
    this.#onStop = onStop;
    view.scrollDOM.append(Object.assign(this.#layer, { role: "region", ariaLabel: "Results" }));
  }

  /** The editor cannot be measured or changed while it updates, so that is done just after. */
  update() {
    if (this.#isDue) return;
    this.#isDue = true;
    queueMicrotask(() => {
      if (this.#layer.isConnected) this.#layOut();
      this.#isDue = false;
    });
  }

  destroy() {
    this.#layer.remove();
  }

  /** @type {(number: number) => {top: number, bottom: number}} Where a line's text is, without its gap. */
  #line(number) {
    const { state, viewport, scrollDOM } = this.#view;
    const { node } = this.#view.domAtPos(Math.max(viewport.from, Math.min(viewport.to, state.doc.line(number).from)));
    const line = (node instanceof Element ? node : node.parentElement)?.closest(".cm-line") ?? this.#view.contentDOM;
    const top = line.getBoundingClientRect().top - scrollDOM.getBoundingClientRect().top + scrollDOM.scrollTop;
    return { top, bottom: top + line.clientHeight };
  }

  /** @type {(groups: Group[]) => HTMLElement[]} Makes the layer hold just the cards of these groups, in order. */
  #fill(groups) {
    const old = this.#cards;
    this.#cards = new Map();
    const cards = groups.map(({ statements }) => {
      const content = JSON.stringify(statements.map((own) => ({ ...own, range: null })));
      const own = old.get(content)?.shift() ?? card(this.#view, statements, this.#onStop);
      this.#cards.set(content, [...(this.#cards.get(content) ?? []), own]);
      own.onclick = ({ target }) => {
        const isElse = (target instanceof Element && target.closest("button")) || !getSelection()?.isCollapsed;
        if (!isElse) this.#view.dispatch({ selection: { anchor: statements[0].range[1] } });
      };
      return own;
    });
    [...old.values()].flat().forEach((unused) => unused.remove());
    cards.forEach((own, index) => this.#layer.children[index] !== own && this.#layer.insertBefore(own, this.#layer.children[index]));
    return cards;
  }

  #layOut() {
    const { state, viewport, contentDOM, defaultLineHeight } = this.#view;
    const [all, current, isBeside] = [groupsOf(state), atCursor(state), cardShare(this.#view) < 1];
    // Beside the text, a card may reach down to one line before the next statement.
    const spareLines = new Map(all.map((group, index) => [group, Math.max(0, (all[index + 1]?.first ?? state.doc.lines + 1) - group.last - 2)]));
    const groups = all.filter(({ first, last }) => state.doc.line(last).to >= viewport.from && state.doc.line(first).from <= viewport.to);
    const cards = this.#fill(groups);
    this.#layer.ariaBusy = String(state.field(results).isStale);
    Object.assign(this.#layer.style, { left: `${contentDOM.offsetLeft}px`, width: `${contentDOM.clientWidth}px` });
    cards.forEach((own, index) => {
      own.classList.toggle("current", groups[index].statements.some((statement) => statement === current));
      own.style.minHeight = "";
    });

    const heights = groups.map(({ first, last }) => this.#line(last).bottom - this.#line(first).top);
    const wanted = groups.flatMap((group, index) => {
      const free = isBeside ? heights[index] + (spareLines.get(group) ?? 0) * defaultLineHeight : 0;
      const [at, height] = [state.doc.line(group.last).from, Math.round(cards[index].offsetHeight - free)];
      return height > 0 && at <= viewport.to ? [{ at, height }] : [];
    });
    /** @type {typeof wanted} */
    const present = [];
    state.field(gaps).between(viewport.from, viewport.to, (at, _, { spec }) => void present.push({ at, height: spec.height }));
    if (JSON.stringify(present) !== JSON.stringify(wanted)) this.#view.dispatch({ effects: setGaps.of({ ...viewport, gaps: wanted }) });

    const tops = groups.map(({ first, last }) => (isBeside ? this.#line(first).top : this.#line(last).bottom));
    cards.forEach(({ style }, index) => Object.assign(style, { top: `${tops[index]}px`, minHeight: isBeside ? `${heights[index]}px` : "" }));
  }
}

/** @type {(state: EditorState) => import("@codemirror/view").DecorationSet} Marks the lines of the statement at the cursor. */
function currentLines(state) {
  const [first = 1, last = 0] = atCursor(state)?.range.map((at) => state.doc.lineAt(at).number) ?? [];
  const line = Decoration.line({ class: "at-cursor" });
  return Decoration.set(Array.from({ length: last - first + 1 }, (_, index) => line.range(state.doc.line(first + index).from)));
}

/** @type {(onStop: () => void) => Extension} `onStop` is called to stop the value that is running. */
export const margin = (onStop) => [
  gaps,
  ViewPlugin.define((view) => new Margin(view, onStop)),
  EditorView.decorations.compute([results, "selection"], currentLines),
];
