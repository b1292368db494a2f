// Draws a statement's result as a card: its types, its values, and its errors with their stories and fixes.

import { coloured, withCode } from "./printed.js";
import { problemsOf } from "./results.js";
import { applyFix, badge, visit } from "./story.js";
import { element } from "./viewer/elements.js";

/** @import { EditorView } from "@codemirror/view" */
/** @import { Fix, Problem } from "./engine.js" */
/** @import { Result } from "./results.js" */
/** @typedef {{stop: () => void, runAgain: () => void}} Controls What the buttons beside a value do. */

/** @type {(className: string, onclick: () => void, ...children: (Node | string)[]) => HTMLButtonElement} */
const button = (className, onclick, ...children) => Object.assign(element("button", className, ...children), { onclick });

/** @type {(view: EditorView, fix: Fix) => HTMLElement} */
function fixButton(view, fix) {
  const [old, text] = [view.state.sliceDoc(...fix.range).trim(), fix.text.trim()];
  const code = (/** @type {string} */ whole) => element("code", "", whole.length > 40 ? `${whole.slice(0, 39)}…` : whole);
  const words = !old && !text ? ["Fix the spacing"] : !text ? ["Remove ", code(old)] : [old ? "Change to " : "Insert ", code(text)];
  return Object.assign(button("fix", () => applyFix(view, fix), ...words), { title: "Apply this fix (Ctrl-.)" });
}

/** @type {(view: EditorView, problem: Problem) => HTMLElement} */
function problemBlock(view, problem) {
  const { isWarning, message, story, help, fixes } = problem;
  const stops = story.map((mark, index) => {
    const number = story.length > 1 ? [badge(problem, index)] : [];
    const stop = button(story.length > 1 ? "" : "faint", () => visit(view, problem, index), ...number, element("span", "", ...withCode(mark.message)));
    return element("li", "", Object.assign(stop, { disabled: !mark.range }));
  });
  return element(
    "div",
    isWarning ? "problem warning" : "problem error",
    element("p", "headline", element("b", "", isWarning ? "Warning: " : "Error: "), ...withCode(message)),
    element("ol", "story", ...stops),
    ...(help ? [element("p", "help", element("b", "", "Help: "), ...withCode(help))] : []),
    ...(fixes.length ? [element("p", "fixes", ...fixes.map((fix) => fixButton(view, fix)))] : []),
  );
}

/** @type {(view: EditorView, result: Result, controls: Controls) => HTMLElement[]} */
function resultBlocks(view, result, controls) {
  const { types, printed, provisional, value } = result;
  const lines = types.map((type, index) => {
    const shown = value?.values?.[index];
    const line = element("div", "binding", element("pre", "printed type", ...coloured(type)));
    // Every function's value is `<fun>`, which says nothing that its type does not.
    if (shown && element("span", "", ...coloured(shown)).textContent !== "<fun>") line.append(element("pre", "printed value", "= ", ...coloured(shown)));
    return line;
  });
  const status = {
    waiting: ["waiting to run"],
    running: ["running… ", button("", controls.stop, "Stop")],
    stopped: ["stopped ", button("", controls.runAgain, "Run again")],
    done: value?.refused ? [value.refused] : provisional ? ["This type is provisional: it uses a definition that failed."] : [],
  }[value?.status ?? "done"];
  if (status.length) lines.at(-1)?.append(element("span", `status ${value?.status ?? ""}`, ...status));
  const answer = printed ? [element("p", "answer", ...withCode(printed))] : [];
  return [...lines, ...answer, ...problemsOf(result).map((problem) => problemBlock(view, problem))];
}

/**
 * Statements that share a line share a card.
 * @type {(view: EditorView, statements: Result[], controls: Controls) => HTMLElement}
 */
export const card = (view, statements, controls) => element("div", "card", ...statements.flatMap((own) => resultBlocks(view, own, controls)));
