// Help while typing: completion, a subterm's type under the pointer, and indentation. The first two come from the
// engine's `Document`, as they do in the language server.

import { acceptCompletion, autocompletion } from "@codemirror/autocomplete";
import { indentLess, indentMore } from "@codemirror/commands";
import { indentService } from "@codemirror/language";
import { EditorView, hoverTooltip, keymap } from "@codemirror/view";
import { coloured } from "./printed.js";
import { element } from "./viewer/elements.js";

/** @import { Extension } from "@codemirror/state" */
/** @import { Engine } from "./engine.js" */

const WORD = /[\p{L}\p{N}\p{M}_']*/u;
/** A line that ends so must go on, and the rest is indented. */
const UNFINISHED = /(=|->|→|[([{]|\b(then|else|function|begin))$/;

/** @type {(engine: Engine) => Extension} */
function completion(engine) {
  /** @type {import("@codemirror/autocomplete").CompletionSource} */
  async function source(context) {
    const word = context.matchBefore(WORD) ?? { from: context.pos, text: "" };
    const followsSign = /[.`?]$/.test(context.state.sliceDoc(0, word.from));
    if (!context.explicit && !word.text && !followsSign) return null;
    const { options = [] } = await engine.ask("completions", { text: context.state.doc.toString(), offset: context.pos });
    // A word that is complete already needs no menu, and Enter must start a new line after it.
    const isComplete = !context.explicit && options.some(({ label }) => label === word.text);
    return isComplete ? null : { from: word.from, options };
  }
  return autocompletion({ override: [source], icons: false });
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

/**
 * A new line keeps the indentation of the line before, and adds a level after an unfinished one. After an empty
 * line it starts in the first column, where a new statement must start.
 */
const indentation = indentService.of((context, at) => {
  const line = context.lineAt(at, -1);
  if (!line.text.trim()) return 0;
  const [own, code] = [context.lineIndent(line.from, -1), line.text.replace(/\s*(\/\/[^"]*)?$/, "")];
  const opensMatch = /\bwith$/.test(code) && !/^\s*match\b/.test(code);
  return own + (UNFINISHED.test(code) || opensMatch ? context.unit : 0);
});

/** Tab indents, but not for someone who is only tabbing through the page, nor just after Escape. */
const tabKey = [
  keymap.of([{ key: "Tab", run: (view) => acceptCompletion(view) || indentMore(view), shift: indentLess }]),
  EditorView.domEventObservers({
    focus: (_, view) => view.setTabFocusMode(Number.MAX_SAFE_INTEGER),
    click: (_, view) => view.setTabFocusMode(false),
  }),
];

/** @type {(engine: Engine) => Extension} */
export const typingHelp = (engine) => [completion(engine), hover(engine), indentation, tabKey];
