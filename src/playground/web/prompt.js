// The prompt. It knows the editor's definitions, and evaluates in a worker of its own.

import { block, byId, columns, download, printed } from "./dom.js";
import { Engine } from "./engine.js";

/** @type {(program: () => string) => void} */
export function startPrompt(program) {
  const [log, input, label, stop] = [byId("log", "div"), byId("line", "input"), byId("sign", "label"), byId("stop", "button")];
  const engine = new Engine();
  /** @type {string[]} The entries that have run. */
  const past = [];
  /** @type {string[]} */
  const typed = [];
  let recalled = 0;
  stop.onclick = () => engine.stop("stopped; the bindings so far are kept");
  input.onkeydown = async ({ key }) => {
    if (key === "ArrowUp" || key === "ArrowDown") {
      recalled = Math.min(typed.length, Math.max(0, recalled + (key === "ArrowUp" ? -1 : 1)));
      input.value = typed[recalled] ?? "";
    }
    if (key !== "Enter") return;
    const line = input.value;
    [input.value, recalled, stop.hidden] = ["", line ? typed.push(line) : typed.length, false];
    log.append(block("typed", label.textContent + line));
    const answer = await engine.ask({ ask: "line", text: program(), past, line, width: columns(log) });
    if (answer.entry && label.textContent !== "(step) ") past.push(answer.entry);
    [label.textContent, stop.hidden] = [answer.prompt ?? "> ", true];
    log.append(...printed(answer));
    answer.files?.forEach(([name, text]) => download(name, text));
    input.scrollIntoView({ block: "nearest" });
  };
}
