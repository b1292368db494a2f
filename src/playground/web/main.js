// The page: the editor, the panes that follow it, and the link that carries its text.

import { block, byId, columns, download, printed } from "./dom.js";
import { makeEditor } from "./editor.js";
import { Engine } from "./engine.js";
import examples from "./examples.json";
import { startPrompt } from "./prompt.js";

const STORED = "rowsub program";
const EXTENSIONS = { html: "html", latex: "tex", derivation: "tex", json: "json", dot: "dot", text: "txt" };

// A program that never ends holds up only the values.
const [checker, runner] = [new Engine(), new Engine()];
const [frame, results, listing, status] = [byId("viewer", "iframe"), byId("results", "div"), byId("listing", "div"), byId("status", "output")];
const tabs = [...document.querySelectorAll("input[name=pane]")].map((tab) => /** @type {HTMLInputElement} */ (tab));
const pane = () => tabs.find((tab) => tab.checked)?.value;
/** Where the traced statement starts, and the page that shows its trace. */
const traced = { start: 0, page: "" };
let [timer, isEdited] = [0, false];

const editor = makeEditor(byId("editor", "div"), checker, (edited) => {
  isEdited ||= edited;
  if (edited) remember();
  clearTimeout(timer);
  timer = window.setTimeout(refresh, 150);
});

/** A link that has been opened leaves the address, or a reload would undo the edits made since. */
function remember() {
  if (location.hash) history.replaceState(null, "", location.pathname + location.search);
  try {
    localStorage.setItem(STORED, editor.text());
  } catch {
    status.value = "This browser will not keep the text; use Link.";
  }
}

function firstText() {
  try {
    return location.hash.startsWith("#program=") ? decodeURIComponent(location.hash.slice(9)) : localStorage.getItem(STORED);
  } catch {
    status.value = "That link is damaged.";
    return editor.text() || null;
  }
}

function refresh() {
  if (isEdited) {
    [checker, runner].forEach((engine) => engine.dropStale());
    void editor.check();
    void run();
  }
  isEdited = false;
  void showPane();
}

async function run() {
  const text = editor.text();
  results.ariaBusy = "true";
  const answer = await runner.ask({ ask: "run", text, width: columns(results), json: false });
  if (text !== editor.text()) return;
  results.replaceChildren(...printed(answer));
  results.ariaBusy = "false";
}

/** @type {(format: string) => Promise<import("./engine.js").Answer>} About the statement at the cursor. */
function show(format) {
  return checker.ask({ ask: "show", text: editor.text(), offset: editor.cursor(), format, only: byId("only", "input").value.trim() || null });
}

async function showPane() {
  const format = pane();
  byId("prompt", "div").hidden = format !== "prompt";
  const answer = format === "prompt" ? {} : await show(format ?? "html");
  if (format !== pane()) return;
  const { text, range, refused } = answer;
  frame.hidden = format !== "html" || !text;
  listing.hidden = !frame.hidden || format === "prompt";
  listing.replaceChildren(block(refused ? "note" : "", refused ?? (frame.hidden ? (text ?? "") : "")));
  if (frame.hidden || !text || !range) return editor.mark();
  const page = text.replace('<html lang="en">', `<html lang="en" data-theme="${document.documentElement.dataset.theme ?? ""}">`);
  if (page !== traced.page) frame.srcdoc = page;
  Object.assign(traced, { start: range[0], page });
}

addEventListener("message", (/** @type {MessageEvent<{subterm: [number, number]}>} */ { source, data }) => {
  if (source === frame.contentWindow) editor.mark([traced.start + data.subterm[0], traced.start + data.subterm[1]]);
});
addEventListener("hashchange", () => editor.setText(firstText() ?? ""));
[...tabs, byId("only", "input")].forEach((control) => (control.onchange = showPane));

const [menu, exported] = [byId("examples", "select"), byId("export", "select")];
examples.forEach(({ title }, index) => menu.add(new Option(index ? title : "the paper's example")));
menu.onchange = () => editor.setText(examples[menu.selectedIndex - 1]?.text ?? editor.text());
byId("download", "button").onclick = async () => {
  const format = /** @type {keyof typeof EXTENSIONS} */ (exported.value);
  const { text, refused } = await show(format);
  status.value = refused ?? "";
  if (text) download(`${format === "derivation" ? format : "trace"}.${EXTENSIONS[format]}`, text);
};
byId("link", "button").onclick = async () => {
  history.replaceState(null, "", `#program=${encodeURIComponent(editor.text().toWellFormed())}`);
  const isCopied = await navigator.clipboard?.writeText(location.href).then(() => true, () => false);
  status.value = isCopied ? "The link is copied." : "The link is in the address bar.";
};
byId("theme", "button").onclick = () => {
  const { dataset } = document.documentElement;
  dataset.theme = (dataset.theme ? dataset.theme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches) ? "light" : "dark";
  void showPane();
};

startPrompt(editor.text);
editor.setText(firstText() ?? examples[0].text);
