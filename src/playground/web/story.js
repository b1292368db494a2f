// Errors and warnings in the editor. Each is underlined, and the one at the cursor also shows its story: the
// numbered places that the value passes on its way to the fault.

import { StateEffect, StateField } from "@codemirror/state";
import { Decoration, EditorView, WidgetType, keymap, showTooltip } from "@codemirror/view";
import { withCode } from "./printed.js";
import { atCursor, problemsOf, results } from "./results.js";
import { element } from "./viewer/elements.js";

/** @import { EditorState } from "@codemirror/state" */
/** @import { Fix, Problem, Range } from "./engine.js" */
/** @typedef {{problem: Problem, index: number, range: Range}} Visit One mark of a story that the user has chosen. */

/** @type {import("@codemirror/state").StateEffectType<Visit>} */
const setVisit = StateEffect.define();

/** @type {StateField<?Visit>} It lasts until the text or the cursor changes. */
const visited = StateField.define({
  create: () => /** @type {?Visit} */ (null),
  update: (old, { effects, docChanged, selection }) =>
    effects.find((effect) => effect.is(setVisit))?.value ?? (docChanged || selection ? null : old),
  provide: (field) => showTooltip.from(field, (visit) => visit && { pos: visit.range[0], create: (view) => caption(view, visit) }),
});

/** @type {(view: EditorView, problem: Problem, index: number) => void} Scrolls to one mark, and says what happens there. */
export function visit(view, problem, index) {
  const { range } = problem.story[index];
  if (!range || view.state.field(results).isStale) return;
  view.dispatch({ effects: [setVisit.of({ problem, index, range }), EditorView.scrollIntoView(range[0], { yMargin: 80 })] });
}

/** @type {(view: EditorView, visit: Visit) => import("@codemirror/view").TooltipView} It takes the focus, as the card may have left the screen. */
function caption(view, { problem, index, range }) {
  const { story } = problem;
  const next = element("button", "", index + 1 < story.length ? "Next" : "First");
  next.onclick = () => visit(view, problem, (index + 1) % story.length);
  const dom = element("div", "caption", element("span", "", ...withCode(story[index].message)), ...(story.length > 1 ? [next] : []));
  dom.tabIndex = -1;
  dom.onkeydown = ({ key }) => {
    if (key !== "Escape") return;
    view.dispatch({ selection: { anchor: range[0] } });
    view.focus();
  };
  return { dom, mount: () => (story.length > 1 ? next : dom).focus({ preventScroll: true }) };
}

/** @type {(view: EditorView, fix: Fix) => boolean} */
export function applyFix(view, { range: [from, to], text }) {
  if (view.state.field(results).isStale) return false;
  view.dispatch({ changes: { from, to, insert: text }, selection: { anchor: from + text.length }, scrollIntoView: true });
  view.focus();
  return true;
}

/** @type {(view: EditorView) => boolean} Moves the cursor to the next statement that has a problem. */
export function nextProblem(view) {
  const faulty = view.state.field(results).statements.filter((own) => problemsOf(own).length);
  const next = faulty.find(({ range }) => range[0] > view.state.selection.main.head) ?? faulty[0];
  if (next) view.dispatch({ selection: { anchor: next.range[0] }, effects: EditorView.scrollIntoView(next.range[0], { y: "center" }) });
  view.focus();
  return true;
}

/** @type {(problem: Problem, index: number) => HTMLElement} The number of a mark. */
export function badge(problem, index) {
  return element("span", problem.story[index].isFault && !problem.isWarning ? "badge fault" : "badge", String(index + 1));
}

/** The numbers of the marks that start at one place of the text. */
class Pin extends WidgetType {
  /** @param {Problem} problem @param {number} offset */
  constructor(problem, offset) {
    super();
    this.problem = problem;
    this.offset = offset;
  }

  /** @type {(other: Pin) => boolean} */
  eq(other) {
    return other.problem === this.problem && other.offset === this.offset;
  }

  /** @type {(view: EditorView) => HTMLElement} */
  toDOM(view) {
    const { problem, offset } = this;
    const badges = problem.story.flatMap(({ range, message }, index) => {
      return range?.[0] === offset ? [Object.assign(badge(problem, index), { title: message, onclick: () => visit(view, problem, index) })] : [];
    });
    return element("span", "pin", element("span", "", ...badges));
  }
}

/** @type {(state: EditorState) => import("@codemirror/view").DecorationSet} */
function marks(state) {
  const [{ statements, isStale }, chosen, current] = [state.field(results), state.field(visited), atCursor(state)];
  if (isStale || !current) return Decoration.none;
  /** @type {(range: ?Range, kind: string) => import("@codemirror/state").Range<Decoration>[]} */
  const mark = (range, kind) => {
    // An empty range, such as the place of a missing bracket, marks the character before it.
    const [from, to] = range ? [Math.max(0, Math.min(range[0], range[1] - 1)), range[1]] : [0, 0];
    return from < to ? [Decoration.mark({ class: kind }).range(from, to)] : [];
  };
  const underlines = statements.flatMap((statement) =>
    problemsOf(statement).flatMap((problem) => {
      // The fault may be inside an earlier definition that is right by itself. Then the use of it is underlined.
      const isHere = (/** @type {?Range} */ range) => range && statement.range[0] <= range[0] && range[1] <= statement.range[1];
      const fault = problem.story.findLast(({ range, isFault }) => isFault && isHere(range));
      return mark(fault?.range ?? problem.range, problem.isWarning ? "underline warning" : "underline error");
    }),
  );
  const told = (chosen ? [chosen.problem] : problemsOf(current).slice(0, 1)).filter(({ story }) => story.length > 1);
  const stories = told.flatMap((problem) => {
    const ranges = problem.story.flatMap(({ range }) => (range ? [range] : []));
    const pins = [...new Set(ranges.map(([from]) => from))].map((at) => Decoration.widget({ widget: new Pin(problem, at), side: 1 }).range(at));
    return [...pins, ...ranges.flatMap((range) => mark(range, "stop"))];
  });
  return Decoration.set([...underlines, ...stories, ...mark(chosen?.range ?? null, "subterm")], true);
}

export const stories = [
  visited,
  EditorView.decorations.compute([results, visited, "selection"], marks),
  keymap.of([
    { key: "F8", run: nextProblem },
    {
      key: "Mod-.",
      run(view) {
        const current = atCursor(view.state);
        const [fix] = current ? problemsOf(current).flatMap(({ fixes }) => fixes) : [];
        return Boolean(fix) && applyFix(view, fix);
      },
    },
  ]),
];
