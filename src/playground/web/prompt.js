// The prompt. It knows the editor's definitions, and evaluates in a worker of its own.

import { Engine } from "./engine.js";
import { coloured, columnsIn, download } from "./printed.js";
import { byId, element } from "./viewer/elements.js";

const KEPT = "The definitions from before this entry are kept, but not the settings.";

export class Prompt {
  #program;
  #engine = new Engine();
  /** The definitions that have been made here. `playground/prompt.rs` says how the engine uses them. */
  #session = "";
  /** @type {string[]} */
  #history = [];
  #recalled = 0;
  /** Settles when all that has been entered has run. Each entry needs the session that the one before it left. */
  #queue = Promise.resolve();

  /** @param {() => string} program */
  constructor(program) {
    this.#program = program;
    const input = byId("entry", "textarea");
    byId("stop", "button").onclick = () => (this.#abandon(), input.focus());
    input.oninput = () => this.#fill(input.value);
    input.onkeydown = (event) => {
      const { key, shiftKey, isComposing } = event;
      const [before, after] = [input.value.slice(0, input.selectionStart), input.value.slice(input.selectionEnd)];
      if (key === "Enter" && !shiftKey && !isComposing) {
        this.enter(input.value);
        this.#fill("");
      } else if (key === "Escape" || (key === "c" && event.ctrlKey && input.selectionStart === input.selectionEnd)) this.#abandon();
      else if (key === "ArrowUp" && !before.includes("\n")) this.#recall(-1);
      else if (key === "ArrowDown" && !after.includes("\n")) this.#recall(1);
      else return;
      event.preventDefault();
    };
  }

  /** Forgets the definitions, for another program. What was typed can still be recalled. */
  clear() {
    this.#engine.end();
    [this.#engine, this.#session, byId("sign", "label").textContent] = [new Engine(), "", "> "];
    byId("log", "div").replaceChildren(byId("log", "div").children[0]);
    byId("stop", "button").hidden = true;
  }

  /** @type {(line: string) => void} Runs a line, or several that were pasted together. */
  enter(line) {
    this.#recalled = line ? this.#history.push(line) : this.#history.length;
    const engine = this.#engine;
    this.#queue = this.#queue.then(() => this.#run(line, engine));
  }

  /** @type {(line: string, engine: Engine) => Promise<void>} The line is dropped if the prompt has been cleared since `engine`. */
  async #run(line, engine) {
    if (engine !== this.#engine) return;
    const [pane, log, sign, stop] = [byId("prompt", "div"), byId("log", "div"), byId("sign", "label"), byId("stop", "button")];
    const typed = log.appendChild(element("pre", "printed typed", sign.textContent + line.replaceAll("\n", "\n  ")));
    stop.hidden = false;
    const request = { text: this.#program(), session: this.#session, line, columns: columnsIn(log.clientWidth) };
    const { text, files = [], prompt = "> ", session = this.#session, refused } = await engine.ask("line", request);
    if (engine !== this.#engine) return;
    [this.#session, sign.textContent, stop.hidden] = [session, prompt, true];
    if (text === undefined) log.append(element("p", "faint", `${refused ?? "Stopped."} ${KEPT}`));
    else if (text) log.append(element("pre", "printed", ...coloured(text)));
    files.forEach(([name, content]) => download(name, content));
    pane.scrollIntoView({ block: "nearest" });
    // A long answer is read from its start.
    pane.scrollTop += typed.getBoundingClientRect().top - pane.getBoundingClientRect().top;
  }

  /** Gives up the entry that is running, or else the one that is being typed, which can still be recalled. */
  #abandon() {
    const sign = byId("sign", "label");
    if (!byId("stop", "button").hidden) return this.#engine.cancel(0);
    const { value } = byId("entry", "textarea");
    if (value) this.#recalled = this.#history.push(value);
    this.#fill("");
    if (sign.textContent !== ". ") return;
    this.#engine.end();
    sign.textContent = "> ";
    byId("log", "div").append(element("p", "faint", `Abandoned. ${KEPT}`));
  }

  /** @type {(by: number) => void} The text that is being typed is kept, as the newest entry. */
  #recall(by) {
    const { value } = byId("entry", "textarea");
    if (this.#recalled + by < 0 || (this.#recalled === this.#history.length && by > 0)) return;
    if (value && value !== this.#history[this.#recalled]) this.#history.push(value);
    this.#recalled += by;
    this.#fill(this.#history[this.#recalled] ?? "");
  }

  /** @type {(value: string) => void} */
  #fill(value) {
    const input = byId("entry", "textarea");
    if (input.value !== value) input.value = value;
    input.rows = Math.min(12, value.split("\n").length);
  }
}
