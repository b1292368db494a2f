// Makes the steps of the page's tutorial from `docs/tutorial.md`. As for `:tour`, each `##` section is a step.

import { anchorOf, toHtml } from "./markdown.js";

/** @type {Record<string, string>} The commands that show a term, each with the tab that shows the same in the page. */
const TABS = { ":eval": "types", ":trace": "trace", ":step": "trace", ":bounds": "bounds" };

/**
 * A step's program is the inputs of its examples, without those of the exercise's answer. The page shows values
 * and traces by itself, so `:eval t` and `:trace t` become just `t`.
 * @type {(section: string) => {program: string, tab: string}}
 */
function programOf(section) {
  const inputs = [...section.split("<details>")[0].matchAll(/^> (.*(?:\n\. .*)*)/gm)].map(([, input]) => input.replaceAll("\n. ", "\n"));
  const commands = inputs.map((input) => input.split(" ", 1)[0]);
  const statements = inputs
    .map((input, index) => (commands[index] in TABS ? input.slice(commands[index].length + 1) : input))
    // `:bounds alpha` asks about a variable of the term before it.
    .filter((statement, index) => commands[index] !== ":bounds" || statement.includes(" "));
  const tab = commands.map((command) => TABS[command]).find((own) => own && own !== "types") ?? "types";
  return { program: `${[...new Set(statements)].join("\n\n")}\n`, tab };
}

/** @type {(markdown: string, resolve: (link: string) => string | undefined) => object[]} */
export function tutorialSteps(markdown, resolve) {
  return markdown.split("\n## ").slice(1).map((section) => {
    const title = section.slice(0, section.indexOf("\n"));
    // A trace's notes stand in a column far to the right, which the page's narrow text has no room for.
    const text = section.slice(title.length).replace(/ {3,}\/\//g, "  //");
    return { anchor: anchorOf(title), title, html: toHtml(text, resolve), ...programOf(section) };
  });
}
