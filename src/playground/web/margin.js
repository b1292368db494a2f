// Puts each statement's card by the statement: beside it in a wide editor, and below it in a narrow one.
//
// The cards lie in a layer over the text. Where a card needs room, the statement's last line gets a gap below it.
// They must not be block widgets: in CodeMirror 6.44, a key typed just before one removes the line break after it.

import { StateEffect, StateField } from "@codemirror/state";
import { Decoration, EditorView, ViewPlugin } from "@codemirror/view";
import { card } from "./cards.js";
import { atCursor, results } from "./results.js";
import { element } from "./viewer/elements.js";

/** @import { EditorState, Extension, StateEffectType } from "@codemirror/state" */
/** @import { Controls } from "./cards.js" */
/** @import { Result } from "./results.js" */
/** @typedef {{first: number, last: number, statements: Result[]}} Group Statements that share lines, with the numbers of those. */

/** @type {(view: EditorView) => number} The share of the editor's width that a card gets, as the style sheet says. */
export const cardShare = (view) => Number(getComputedStyle(view.contentDOM).getPropertyValue("--card-share"));

/** @type {StateEffectType<{from: number, to: number, gaps: {at: number, height: number}[]}>} Replaces the gaps of a part of the text. */
const setGaps = StateEffect.define();

const gaps = StateField.define({
  create: () => Decoration.none,
  update(old, { effects, changes }) {
    const effect = effects.find((effect) => effect.is(setGaps));
    if (!effect?.is(setGaps)) return old.map(changes);
    const add = effect.value.gaps.map(({ at, height }) => Decoration.line({ height, attributes: { style: `border-bottom-width: ${height}px` } }).range(at));
    return old.update({ add, filter: (at) => at < effect.value.from || at > effect.value.to });
  },
  provide: (field) => EditorView.decorations.from(field),
});

/**
 * CodeMirror finds the height of a line of text by measuring some short line that has no marks, and estimates all the
 * lines out of view from it. So a line with a gap gets a mark that does nothing.
 */
const unmeasured = EditorView.decorations.compute([gaps], (state) => {
  const marks = [];
  for (const gap = state.field(gaps).iter(); gap.value; gap.next()) {
    const { from, to } = state.doc.lineAt(gap.from);
    if (from < to) marks.push(Decoration.mark({ class: "above-gap" }).range(from, to));
  }
  return Decoration.set(marks);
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
  #controls;
  #layer = element("div", "results");
  /** @type {Map<string, HTMLElement[]>} The cards by their content. One that has only moved keeps its elements, and so the focus. */
  #cards = new Map();
  #isDue = false;

  /** @param {EditorView} view @param {Controls} controls */
  constructor(view, controls) {
    this.#view = view;
    this.#controls = controls;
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
      const node = old.get(content)?.shift() ?? card(this.#view, statements, this.#controls);
      this.#cards.set(content, [...(this.#cards.get(content) ?? []), node]);
      node.onclick = ({ target }) => {
        const isForAButtonOrCopying = (target instanceof Element && target.closest("button")) || !getSelection()?.isCollapsed;
        if (!isForAButtonOrCopying) this.#view.dispatch({ selection: { anchor: statements[0].range[1] } });
      };
      return node;
    });
    [...old.values()].flat().forEach((unused) => unused.remove());
    cards.forEach((node, index) => this.#layer.children[index] !== node && this.#layer.insertBefore(node, this.#layer.children[index]));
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
    cards.forEach((node, index) => {
      node.classList.toggle("current", groups[index].statements.some((statement) => statement === current));
      node.style.minHeight = "";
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

/** @type {(controls: Controls) => Extension} */
export const margin = (controls) => [
  gaps,
  unmeasured,
  ViewPlugin.define((view) => new Margin(view, controls)),
  EditorView.decorations.compute([results, "selection"], currentLines),
];
