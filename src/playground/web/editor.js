// The editor. Its colours, errors and types all come from the engine.

import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { lintKeymap, setDiagnostics } from "@codemirror/lint";
import { StateEffect, StateField } from "@codemirror/state";
import { Decoration, EditorView, hoverTooltip, keymap, lineNumbers } from "@codemirror/view";
import { block } from "./dom.js";

/** @typedef {import("./engine.js").Range} Range */

/** A set of marks that moves with the text until it is replaced. */
function layer() {
  /** @type {import("@codemirror/state").StateEffectType<{range: Range, kind: string}[]>} */
  const replace = StateEffect.define();
  const field = StateField.define({
    create: () => Decoration.none,
    update(old, { effects, changes, newDoc }) {
      const marks = effects.find((effect) => effect.is(replace))?.value;
      /** @type {{range: Range, kind: string}[] | undefined} */
      const shown = marks?.filter((/** @type {{range: Range}} */ { range }) => range[0] < range[1] && range[1] <= newDoc.length);
      return shown ? Decoration.set(shown.map(({ range, kind }) => Decoration.mark({ class: kind }).range(...range)), true) : old.map(changes);
    },
    provide: (own) => EditorView.decorations.from(own),
  });
  return { field, replace };
}

const [colours, subterm] = [layer(), layer()];

/**
 * @param {HTMLElement} parent
 * @param {import("./engine.js").Engine} engine
 * @param {(edited: boolean) => void} onUpdate Called when the text or the cursor has changed.
 */
export function makeEditor(parent, engine, onUpdate) {
  const text = () => view.state.doc.toString();
  const hover = hoverTooltip(async (_, offset, side) => {
    const { range, text: type } = await engine.ask({ ask: "hover", text: text(), offset: offset - Number(side < 0 && offset > 0) });
    return range && type ? { pos: range[0], end: range[1], above: true, create: () => ({ dom: block("type", type) }) } : null;
  });
  /** @type {EditorView} */
  const view = new EditorView({
    parent,
    extensions: [
      [lineNumbers(), history(), hover, colours.field, subterm.field, EditorView.lineWrapping],
      keymap.of([...defaultKeymap, ...historyKeymap, ...lintKeymap]),
      EditorView.contentAttributes.of({ "aria-label": "Program" }),
      EditorView.updateListener.of(({ docChanged, selectionSet }) => (docChanged || selectionSet) && onUpdate(docChanged)),
    ],
  });
  return {
    text,
    cursor: () => view.state.selection.main.head,
    /** @type {(insert: string) => void} The cursor goes to the end, in the last statement. */
    setText(insert) {
      const doc = view.state.toText(insert);
      view.dispatch({ changes: { from: 0, to: view.state.doc.length, insert: doc }, selection: { anchor: doc.length } });
    },
    /** @type {(range?: Range) => void} */
    mark: (range) => view.dispatch({ effects: subterm.replace.of(range ? [{ range, kind: "subterm" }] : []) }),
    async check() {
      const checked = text();
      const { problems = [], tokens = [] } = await engine.ask({ ask: "check", text: checked });
      if (checked !== text()) return;
      /** @type {import("@codemirror/lint").Diagnostic[]} */
      const diagnostics = problems.flatMap(({ range: [from, to], warning, message, help, story }) => [
        { from, to, severity: warning ? "warning" : "error", message: help ? `${message}\n${help}` : message },
        ...story.map(({ range, message }) => ({ from: range[0], to: range[1], severity: /** @type {const} */ ("hint"), message })),
      ]);
      view.dispatch(setDiagnostics(view.state, diagnostics), { effects: colours.replace.of(tokens) });
    },
  };
}
