// Shows one step of the tutorial. `generate/tutorial.js` makes the steps from `docs/tutorial.md`.

import steps from "./tutorial.json";
import { byId, element } from "./viewer/elements.js";

/** @type {(anchor: string) => (typeof steps)[number]} An unknown anchor gives the first step. */
export const tutorialStep = (anchor) => steps.find((step) => step.anchor === anchor) ?? steps[0];

/** @type {(step: (typeof steps)[number], onTry: (inputs: string[]) => void) => void} `onTry` runs an example at the prompt. */
export function showStep(step, onTry) {
  const [index, menu, text] = [steps.indexOf(step), byId("lessons", "select"), byId("lesson-text", "div")];
  menu.replaceChildren(...steps.map(({ title, anchor }, own) => new Option(`${own + 1}. ${title}`, anchor, false, own === index)));
  menu.onchange = () => (location.hash = `tutorial=${menu.value}`);
  byId("lesson-count", "p").textContent = `Step ${index + 1} of ${steps.length}`;
  byId("lesson-title", "h2").textContent = step.title;
  // This is the project's own manual, which the build has turned into HTML. No text of the user's gets here.
  text.innerHTML = step.html;
  for (const example of text.querySelectorAll("pre.repl")) {
    const inputs = [...example.querySelectorAll(".input")].map((input) => input.textContent ?? "");
    example.after(Object.assign(element("button", "try", "Run at the prompt"), { onclick: () => onTry(inputs) }));
  }
  for (const [id, other] of Object.entries({ previous: steps[index - 1], following: steps[index + 1] })) {
    Object.assign(byId(id, "a"), { hidden: !other, href: `#tutorial=${other?.anchor}` });
  }
  byId("lesson-body", "div").scrollTop = 0;
  scrollTo(0, 0);
}
