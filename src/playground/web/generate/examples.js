// The examples of the page's menu. The first is the welcome, which a new visitor sees.

import { readFileSync } from "node:fs";

/** Each program of `traces/programs`, with its title. */
const PROGRAMS = {
  shop: "A shop's order pipeline",
  config: "Settings with defaults",
  builder: "A builder that checks its order",
  middleware: "Middleware",
  objects: "Objects and mixins",
  interpreter: "An extensible interpreter",
  streams: "Lazy streams",
  optimiser: "An optimiser",
};

/** Each program of `traces`, with its title, and the kind of step that it is there to show, if there is one. */
const TRACES = {
  "01-figure": ["The paper's example"],
  "02-left-expansion": ["Expansion on the left", "expand"],
  "03-overwrite": ["Overwriting a field"],
  "04-join": ["A join of two records"],
  "05-polymorphism": ["Polymorphism", "instantiate"],
  "06-extrusion": ["Extrusion", "extrude"],
  "07-recursive-type": ["A recursive type"],
  "08-failure": ["A type error", "clash"],
  "09-variants": ["Variants", "expand"],
  "10-restriction": ["Removing a field"],
  "11-cache": ["The cache ends a cycle", "cached"],
  "12-optional": ["An optional field"],
};

/** @type {(project: string) => {name: string, title: string, group: string, path: string, text: string, tab: string, openingEvent?: string}[]} */
export function examplesOf(project) {
  const listed = [
    { name: "welcome", title: "Welcome", group: "longer", path: "src/playground/web/welcome.rsub", tab: "types" },
    ...Object.entries(PROGRAMS).map(([name, title]) => ({ name, title, group: "longer", path: `traces/programs/${name}.rsub`, tab: "types" })),
    ...Object.entries(TRACES).map(([file, [title, openingEvent]]) => {
      return { name: file.replace(/^\d+-/, ""), title, group: "traces", path: `traces/${file}.rsub`, tab: "trace", openingEvent };
    }),
  ];
  return listed.map((example) => ({ ...example, text: readFileSync(`${project}/${example.path}`, "utf8") }));
}
