// Indents as the user types.
//
// In rowsub an indented line continues the statement before it. So after a line that could be the last, the next one
// starts in the first column, ready for a new statement. A word that must continue a statement, such as `else`, moves
// its own line when it is typed:
//
//     let sign n =      ends in `=`, so the next line is indented
//       if n < 0 then
//         -1            could be the last, so the next line starts in the first column
//       else            moves under its `if`

import { indentSelection } from "@codemirror/commands";
import { indentOnInput, indentService } from "@codemirror/language";
import { EditorState } from "@codemirror/state";
import { keymap } from "@codemirror/view";

/** @type {Record<string, string>} Each word that goes under an earlier one, with that one. */
const OPENERS = { ")": "(", "]": "[", "}": "{", end: "begin", in: "let", with: "match", then: "if", else: "if" };
/** A line that ends in one of these is unfinished. After the first kind, the rest is one level deeper. */
const OPENS = /(=|->|→|[([{]|\b(then|else|function|begin))$/;
const GOES_ON = /([-+*/^@&|<>:,]|(?<!;);|\b(in|with))$/;
/** A line that starts with an operator and a space continues the one before. */
const OPERATOR = /^\s*(?!\/[/*]|\| )[-+*/^@&|<>=:.]+ /;
/** How many lines are searched for an opener. */
const REACH = 200;

/** @type {(line: string) => string} A line without its comments, and with its strings emptied. */
const codeOf = (line) => line.replace(/"(\\.|[^"\\])*"|'.'|\/\/.*|\(\*.*?\*\)|\/\*.*?\*\//g, (found) => (/^["']/.test(found) ? '""' : "")).trimEnd();

/** @type {(code: string) => number} */
const depthOf = (code) => code.search(/\S/);

/** @type {(before: string[], opens: string[], closes: string[]) => string | undefined} The latest line with an opener that nothing has closed. */
function stillOpen(before, opens, closes) {
  // Going backwards, each closer uses up the next opener that is met.
  let closers = 0;
  for (const code of before) {
    for (const word of (code.match(/[\w']+|\S/g) ?? []).reverse()) {
      if (closes.includes(word)) closers++;
      else if (opens.includes(word) && closers-- === 0) return code;
    }
  }
}

/** @type {(line: string, before: string[], unit: number) => number} `before` is the code of the lines above, latest first. */
function indentOf(line, before, unit) {
  const [first = ""] = line.match(/[\w']+|\S/) ?? [];
  const last = before.find(Boolean) ?? " ";
  const owner = Object.hasOwn(OPENERS, first) && stillOpen(before, [OPENERS[first]], [first]);
  if (owner) return depthOf(owner);
  if (OPERATOR.test(line)) return Math.max(unit, depthOf(last));
  const arm = first === "|" && before.find((code) => /^\s*\||\b(match|function|type)\b/.test(code));
  if (arm) return depthOf(arm) + (/^\s*(\||match\b)/.test(arm) ? 0 : unit);
  if (OPENS.test(last) || /\S.*\bmatch\b.*\bwith$/.test(last)) return depthOf(last) + unit;
  // A line in the first column starts a statement, so a bracket that is open before it is a mistake, and is ignored.
  const statement = before.slice(0, before.findIndex((code) => /^[^\s)\]}]/.test(code)) + 1);
  if (stillOpen(statement, [..."([{"], [...")]}"])) return Math.max(unit, depthOf(last));
  return GOES_ON.test(last) ? Math.max(0, depthOf(last)) : 0;
}

/** @type {(view: import("@codemirror/view").EditorView) => boolean} Returns true if it has broken the line itself. */
function beforeEnter(view) {
  const { from, to } = view.state.selection.main;
  const line = view.state.doc.lineAt(from);
  if (Object.hasOwn(OPENERS, line.text.trim())) {
    indentSelection(view);
    return false;
  }
  const [head, rest] = [line.text.slice(0, from - line.from), line.text.slice(to - line.from)];
  const [unclosed] = head.replace(/"(\\.|[^"\\])*"|'.'|\(\*.*?\*\)|\/\*.*?\*\//g, "").match(/"|\/\//) ?? [];
  if (!unclosed || (unclosed === "//" && !rest.trim())) return false;
  // The rest of a comment stays a comment, and a string gets no indentation.
  view.dispatch(view.state.replaceSelection(unclosed === "//" ? `\n${head.slice(0, depthOf(head))}// ` : "\n"), { scrollIntoView: true });
  return true;
}

export const indentation = [
  indentService.of((context, at) => {
    // For Enter, CodeMirror asks as if the line were broken at the cursor already. `line` is then the part after it.
    const [line, whole] = [context.lineAt(at, 1), context.state.doc.lineAt(at)];
    const [head, hasText] = [whole.text.slice(0, line.from - whole.from), /\S/.test(line.text)];
    const isEnter = context.simulatedBreak === at;
    // Enter before a line's text only moves that line down.
    if (isEnter && hasText && !head.trim()) return context.countColumn(whole.text, depthOf(whole.text));
    const before = context.state.sliceDoc(0, line.from).split("\n").slice(-REACH).map(codeOf).reverse();
    const indent = indentOf(line.text, before, context.unit);
    // Enter inside a statement must not end it there.
    const splitsStatement = isEnter && hasText && !/^\s*(let|type)\b/.test(line.text) && !head.trimEnd().endsWith(";;");
    return indent === 0 && splitsStatement && !/^\s*[)\]}]/.test(line.text) ? depthOf(head) + context.unit : indent;
  }),
  // A word is known to be whole once a space follows it, or the line ends.
  EditorState.languageData.of(() => [{ indentOnInput: /^\s*([)\]}]|(end|in|with|then|else|[-+*/^@&|<>=:.]+) )$/ }]),
  indentOnInput(),
  keymap.of([{ key: "Enter", run: beforeEnter }]),
];
