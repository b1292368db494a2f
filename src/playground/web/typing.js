// Help while typing: completion, a subterm's type under the pointer, and indentation. The first two come from the
// engine's `Document`, as they do in the language server.

import { acceptCompletion, autocompletion, completionStatus, selectedCompletionIndex, setSelectedCompletion } from "@codemirror/autocomplete";
import { indentLess, indentMore } from "@codemirror/commands";
import { EditorView, hoverTooltip, keymap } from "@codemirror/view";
import { indentation } from "./indentation.js";
import { coloured } from "./printed.js";
import { element } from "./viewer/elements.js";

/** @import { Extension } from "@codemirror/state" */
/** @import { Engine } from "./engine.js" */

const WORD = /[\p{L}\p{N}\p{M}_']*/u;

/** @type {(engine: Engine) => Extension} */
function completion(engine) {
  /** @type {import("@codemirror/autocomplete").CompletionSource} */
  async function source(context) {
    const word = context.matchBefore(WORD) ?? { from: context.pos, text: "" };
    const followsSign = /[.`?]$/.test(context.state.sliceDoc(0, word.from));
    if (!context.explicit && !word.text && !followsSign) return null;
    const { options = [] } = await engine.ask("completions", { text: context.state.doc.toString(), offset: context.pos });
    // A word that is complete already needs no menu.
    const isComplete = !context.explicit && options.some(({ label }) => label === word.text);
    return isComplete ? null : { from: word.from, options };
  }
  // Nothing is chosen until the user chooses, so that Enter after `x : int` starts a line and does not make it `int_of_char`.
  return autocompletion({ override: [source], icons: false, selectOnOpen: false });
}

/** @type {(engine: Engine) => Extension} */
function hover(engine) {
  return hoverTooltip(async (view, offset, side) => {
    if (view.dom.querySelector(".card:hover")) return null;
    const { range, text } = await engine.ask("hover", { text: view.state.doc.toString(), offset: offset - Number(side < 0 && offset > 0) });
    if (!range || !text) return null;
    return { pos: range[0], end: range[1], above: true, create: () => ({ dom: element("pre", "printed hover", ...coloured(text)) }) };
  }, { hideOnChange: true });
}

/** @type {(view: EditorView) => boolean} Takes the completion that is chosen, or else the first. */
function complete(view) {
  if (completionStatus(view.state) === "active" && selectedCompletionIndex(view.state) === null) view.dispatch({ effects: setSelectedCompletion(0) });
  return acceptCompletion(view);
}

/**
 * Tab indents, but not for someone who is only tabbing through the page, nor just after Escape. In CodeMirror's "tab
 * focus mode", Tab leaves the editor. Given a duration, the mode lasts that long, or until any other key is pressed.
 */
const tabKey = [
  keymap.of([{ key: "Tab", run: (view) => complete(view) || indentMore(view), shift: indentLess }]),
  EditorView.domEventObservers({
    focus: (_, view) => view.setTabFocusMode(Number.MAX_SAFE_INTEGER),
    click: (_, view) => view.setTabFocusMode(false),
  }),
];

/** @type {(engine: Engine) => Extension} */
export const typingHelp = (engine) => [completion(engine), hover(engine), indentation, tabKey];
