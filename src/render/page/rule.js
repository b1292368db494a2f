// Draws a step as an inference rule. The conclusion is the call, and the premises are the calls that it makes:
//
//     int ≤ α    α ≤ β
//     ───────────────── S-Fun
//     α -> α ≤ int -> β
//
// So the rule is read off the recording, and cannot disagree with what the solver did.

import { callers, closedBy, inside } from "./calls.js";
import { element, withVariables } from "./elements.js";

/** @import { Data, Step, Trace } from "./calls.js" */

/** A record of many fields has as many premises. More than these would push the listing off the screen. */
const MOST_PREMISES = 8;

/** @type {(data: Data, steps: Step[], index: number) => string} What a step establishes. */
function judgement(data, steps, index) {
  const { event, text } = steps[index];
  switch (event) {
    case "term":
      return `${text} : ${inside(steps, index).result?.text ?? "?"}`;
    case "generalise":
      return `${text.split(" : ")[0]} : ${inside(steps, index).result?.text ?? "?"}`;
    case "bind":
    case "instantiate":
      return `[${text}]`;
    case "extrude":
    case "copy":
      return `${data.words[event]} ${text}`;
    case "clash":
      return "no rule applies";
    default:
      return text;
  }
}

/**
 * The call whose rule is shown for a step. A step that has no rule of its own, such as the binding of a name, is a
 * premise of the call around it.
 * @type {(data: Data, steps: Step[], index: number) => number}
 */
function callOf(data, steps, index) {
  const { event, rule } = steps[index];
  if (event === "result") return Math.max(0, closedBy(steps, index));
  return event === "clash" || !data.rules[rule][0] ? (callers(steps, index)[0] ?? index) : index;
}

/** @type {(data: Data, trace: Trace, index: number) => HTMLElement} */
export function inferenceRule(data, trace, index) {
  const { steps } = trace;
  const call = callOf(data, steps, index);
  // The stages of simplification are no premises. One is shown only while it is the current step.
  const children = inside(steps, call).children.filter((child) => steps[child].event !== "simplify" || child === index);
  const premise = (/** @type {string} */ text, kind = "") => element("span", `premise ${kind}`, ...withVariables(text));

  // A name that the call itself binds, such as a function's parameter, is an assumption of its premises.
  const assumed = steps[call].event === "term" ? (steps[call].binds ?? []) : [];
  const premises = [
    ...(steps[call].event === "generalise" ? [premise(steps[call].text)] : []),
    ...assumed.slice(0, MOST_PREMISES).map(({ name, text }) => premise(`[${name} : ${text}]`)),
    ...children.slice(0, MOST_PREMISES).map((child) => {
      const kind = trace.failing.includes(child) ? "fails" : child === index ? "current" : "";
      return premise(judgement(data, steps, child), kind);
    }),
  ];
  const more = Math.max(0, assumed.length - MOST_PREMISES) + Math.max(0, children.length - MOST_PREMISES);
  if (more) premises.push(premise(`and ${more} more`, "aside"));
  else if (trace.hidden) premises.push(premise("and any that the slice hides", "aside"));

  // A variable that a subterm makes belongs to that subterm's rule, and one that a constraint notes belongs to the term.
  const makers = new Set([call, ...children.filter((child) => !["term", "expand", "extrude"].includes(steps[child].event))]);
  const fresh = trace.variables.filter((variable) => steps[call].event !== "constrain" && makers.has(variable.step)).map((variable) => variable.name);
  const listed = fresh.slice(0, MOST_PREMISES).join(", ") + (fresh.length > MOST_PREMISES ? ", …" : "");
  if (fresh.length) premises.push(premise(`${listed} fresh`, "aside"));

  return element(
    "div",
    "inference",
    element("div", "premises", ...premises),
    element("span", "name", data.rules[steps[call].rule][0]),
    element("div", "conclusion", ...withVariables(judgement(data, steps, call))),
  );
}
