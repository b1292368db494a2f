// The page. What comes after the `#` of its address chooses the program in the editor:
//
//     (nothing)         the user's own program, or at first the welcome
//     #saved=ID         another of the user's programs; `#new` is an empty one
//     #example=NAME     an example
//     #tutorial=ANCHOR  a step of the tutorial
//     #program=TEXT     a shared link

import { Editor } from "./editor.js";
import { loadFailure } from "./engine.js";
import examples from "./examples.json";
import { Panes } from "./panes.js";
import { Prompt } from "./prompt.js";
import { problemsOf } from "./results.js";
import { MAIN, Slot, savedKey, savedPrograms, tutorialKey } from "./storage.js";
import { nextProblem } from "./story.js";
import { byId } from "./viewer/elements.js";

/** @import { Tab } from "./panes.js" */
/**
 * What an address opens.
 * @typedef {object} Opening
 * @property {string} [key] Where its edits are stored. A link and an example have no place until they are edited.
 * @property {string} text The program, unless one is stored under `key`.
 * @property {"start" | "end"} [cursor]
 * @property {string} [tab]
 * @property {string} [openingEvent] The kind of step at which the tracer opens, such as "expand".
 * @property {string} [notice] Why this is not what the address asked for.
 * @property {() => void} [showLesson] Only for a step of the tutorial.
 */

/** @type {Opening} */
const MAIN_PROGRAM = { key: MAIN, text: examples[0].text };

const menu = byId("programs", "select");
/** The program in the editor, and where its edits go. */
let [opened, slot] = [MAIN_PROGRAM, new Slot()];
/** @type {Promise<Opening> | undefined} The program that is still being loaded, if there is one. */
let loading;
/** The page's messages, by their cause. Each stays until that cause is gone, or another program is opened. */
const notices = { address: "", conflict: "", storage: "", check: "" };

const editor = new Editor(byId("editor", "div"), { onEdit: save, onUpdate, onChecked: (refusal = "") => notify({ check: refusal }) });
const panes = new Panes(editor);
const prompt = new Prompt(() => editor.text);

/** @type {(changes: Partial<typeof notices>) => void} */
function notify(changes) {
  Object.assign(notices, changes);
  // An engine that has not loaded has a message of its own.
  const shown = { ...notices, check: byId("failure", "p").hidden ? notices.check : "" };
  const message = Object.values(shown).filter(Boolean).join(" ");
  if (byId("notice", "p").textContent !== message) byId("notice", "p").textContent = message;
}

function onUpdate() {
  const [{ statements }, summary] = [editor, byId("problems", "button")];
  void panes.refresh();
  if (!statements) return;
  const problems = statements.flatMap(problemsOf);
  const warnings = problems.filter(({ isWarning }) => isWarning).length;
  const counts = Object.entries({ error: problems.length - warnings, warning: warnings }).filter(([, count]) => count);
  summary.textContent = counts.map(([noun, count]) => `${count} ${noun}${count > 1 ? "s" : ""}`).join(", ");
  summary.hidden = !problems.length;
}

function save() {
  const { id, hadConflict, isStored } = slot.save(editor.text);
  if (id && !opened.showLesson && !loading) history.replaceState(null, "", (byId("to-playground", "a").href = `#saved=${id}`));
  notify({ storage: isStored ? "" : "This browser will not store your text. Use Share to keep it as a link." });
  if (hadConflict) notify({ conflict: "Another tab has changed this program, so your edits go to a new saved program in the playground's menu." });
  fillMenu();
}

function fillMenu() {
  const title = (/** @type {string} */ text) => text.trim().split("\n", 1)[0].replace(/^\/\/\s*/, "").slice(0, 48);
  // Programs that start alike are numbered, from the oldest.
  const saved = savedPrograms().map(({ id, text }, index, all) => {
    const older = all.slice(index + 1).filter((other) => title(other.text) === title(text)).length;
    return [`#saved=${id}`, `Saved${older ? ` (${older + 1})` : ""}: ${title(text)}`];
  });
  const entries = [["", "Your program"], ...saved, ["#new", "New program"]];
  byId("own", "optgroup").replaceChildren(...entries.map(([address, name]) => new Option(name, address)));
  menu.value = location.hash;
  if (menu.selectedIndex < 0) byId("own", "optgroup").append(new Option(location.hash.startsWith("#program=") ? "Shared link" : "Unsaved", location.hash, true, true));
}

/** @type {(kind: string, name: string) => Promise<Opening>} The tutorial and the examples are loaded on first use. */
async function opening(kind, name) {
  const example = examples.findIndex((own) => own.name === name);
  if (kind === "tutorial") {
    const { showStep, tutorialStep } = await import("./tutorial.js");
    const step = tutorialStep(name);
    const showLesson = () => showStep(step, tryAtPrompt);
    return { key: tutorialKey(step.anchor), text: step.program, tab: step.tab, cursor: step.tab === "types" ? "end" : "start", showLesson };
  }
  if (kind === "example" && example >= 0) {
    const texts = await import("./example-texts.json");
    return { ...examples[example], text: texts.default[example], cursor: "start" };
  }
  if (kind === "new") return { text: "" };
  if (kind === "saved" && new Slot(savedKey(name)).stored) return { key: savedKey(name), text: "" };
  if (kind !== "program") return { ...MAIN_PROGRAM, notice: kind && "This browser has no program at that address, so here is your own." };
  try {
    return { text: decodeURIComponent(name) };
  } catch {
    return { ...MAIN_PROGRAM, notice: "That link is damaged, so here is your own program." };
  }
}

async function followAddress() {
  const [, kind, name] = location.hash.match(/^#?([^=]*)=?(.*)$/s) ?? ["", "", ""];
  const request = (loading = opening(kind, name).catch(() => ({ ...MAIN_PROGRAM, notice: `The ${kind} could not be loaded, so here is your own program.` })));
  /** @type {Opening} */
  const found = await request;
  if (request !== loading) return;
  const { key, text, cursor = "end", tab = "types", openingEvent, notice = "", showLesson } = found;
  const isTutorial = Boolean(showLesson);
  if (notice) history.replaceState(null, "", location.pathname + location.search);
  byId("lesson", "aside").hidden = byId("reset", "button").hidden = !isTutorial;
  menu.hidden = isTutorial;
  byId("to-playground", "a").ariaCurrent = isTutorial ? null : "page";
  byId("to-tutorial", "a").ariaCurrent = isTutorial ? "page" : null;
  // Each of those two links leads back to where the user last was.
  byId(isTutorial ? "to-tutorial" : "to-playground", "a").href = location.hash || "#";
  showLesson?.();
  [opened, slot, loading] = [found, new Slot(key), undefined];
  prompt.clear();
  panes.reset();
  editor.open(slot.stored ?? text, cursor);
  panes.open(/** @type {Tab} */ (tab), openingEvent);
  notify({ address: notice, conflict: "", check: "" });
  fillMenu();
  if (kind === "new") editor.view.focus();
}

/** @type {(inputs: string[]) => void} */
function tryAtPrompt(inputs) {
  panes.open("prompt");
  inputs.forEach((input) => prompt.enter(input));
  byId("entry", "textarea").focus();
}

async function share() {
  const link = byId("link", "input");
  link.value = new URL(`#program=${encodeURIComponent(editor.text.toWellFormed())}`, location.href).href;
  const isCopied = await navigator.clipboard?.writeText(link.value).then(() => true, () => false);
  byId("share-status", "output").value = isCopied ? "The link is copied. It holds the whole program." : "Copy this link. It holds the whole program.";
  link.select();
}

for (const { name, title, group } of examples) byId(group, "optgroup").append(new Option(title, `#example=${name}`));
menu.onchange = () => (location.hash = menu.value);
byId("reset", "button").onclick = () => {
  if (editor.text === opened.text) return;
  // Another tab may have stored a text of its own for this step, and that must be kept too.
  slot = new Slot(opened.key);
  for (const text of [slot.stored, editor.text]) {
    if (text && text !== opened.text && !savedPrograms().some((saved) => saved.text === text)) new Slot().save(text);
  }
  editor.replace(opened.text);
  notify({ conflict: "", address: "Your text is kept as a saved program in the playground's menu." });
};
byId("problems", "button").onclick = () => nextProblem(editor.view);
byId("share", "button").onclick = share;
addEventListener("hashchange", followAddress);
addEventListener("storage", fillMenu);
byId("failure", "p").hidden = true;
void loadFailure.then((message) => {
  Object.assign(byId("failure", "p"), { hidden: false, className: "", textContent: `${message} Reload the page to try again.` });
  notify({});
});
void followAddress();
