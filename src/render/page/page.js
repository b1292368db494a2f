// The exported page: the tracer, with the statement's source and a menu of the statements.

import { byId, element, reveal, switchTheme } from "./elements.js";
import { Tracer } from "./tracer.js";

/** @type {import("./calls.js").Data} */
const exported = JSON.parse(byId("data", "script").text);
const [menu, source] = [byId("statement", "select"), byId("source", "pre")];

const tracer = new Tracer(document.body, (step) => {
  const letters = [...(exported.traces[menu.selectedIndex]?.source ?? "")];
  const [start, end] = step?.span ?? [0, 0];
  const mark = element("mark", "", letters.slice(start, end).join(""));
  source.replaceChildren(letters.slice(0, start).join(""), mark, letters.slice(end).join(""));
  reveal(mark, source);
});

exported.traces.forEach((trace, number) => menu.add(new Option(`${number + 1}. ${trace.source.slice(0, 60)}`)));
menu.hidden = exported.traces.length < 2;
menu.onchange = () => tracer.show(exported, menu.selectedIndex);
byId("detail", "select").value = exported.detail;
byId("theme", "button").onclick = switchTheme;
document.addEventListener("keydown", (event) => event.key === "t" && !event.ctrlKey && !event.metaKey && switchTheme());
tracer.show(exported, 0);
