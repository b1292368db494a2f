// Writes the site's pages from the project's README and docs, and the JSON files that `main.js` imports.
// Usage: node generate/site.js PROJECT SITE

import { copyFileSync, mkdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { posix } from "node:path";
import { examplesOf } from "./examples.js";
import { escape, toHtml } from "./markdown.js";
import { tutorialSteps } from "./tutorial.js";

const [project, site] = process.argv.slice(2);
const read = (/** @type {string} */ path) => readFileSync(path, "utf8");
const examples = examplesOf(project);

/** The project's files that have a page in `manual/`. Resolving a link adds to them. */
const linked = new Set(["README.md"]);

/** @type {(path: string) => string} The name of a file's page, or of its copy if it is a picture. */
function pageOf(path) {
  const name = path === "README.md" ? "index" : path.replace(/^docs\/|\.md$/g, "").replace(/^\./, "").replaceAll("/", "-");
  return name.endsWith(".png") ? name : `${name}.html`;
}

/**
 * Gives the site's address for a link in the project's file `from`. `root` leads from the page that shows the link
 * to the top of the site. The tutorial and the examples open in the playground, and a folder has no address.
 * @type {(from: string, root: string) => (link: string) => string | undefined}
 */
const resolver = (from, root) => (link) => {
  if (link.includes("://")) return link;
  const [file, anchor] = link.split("#");
  const path = file ? posix.join(posix.dirname(from), file) : from;
  const [example, home] = [examples.find((own) => own.path === path), root && `${root}index.html`];
  if (example) return `${home}#example=${example.name}`;
  if (path === "docs/tutorial.md") return `${home}#tutorial${anchor ? `=${anchor}` : ""}`;
  if (statSync(`${project}/${path}`).isDirectory()) return undefined;
  linked.add(path);
  return `${root}manual/${pageOf(path)}${anchor ? `#${anchor}` : ""}`;
};

/** @type {(root: string) => string} */
const header = (root) => read("header.html").replaceAll("{{root}}", root).replaceAll("{{home}}", root && `${root}index.html`);

/** @type {(path: string) => string} A page of the manual. A file that is not Markdown is shown as it is. */
function manualPage(path) {
  const text = read(`${project}/${path}`);
  const markdown = path.endsWith(".md") ? text : `# ${path}\n\n~~~~~~\n${text}\n~~~~~~`;
  // The menu is the README's table of pages.
  const table = read(`${project}/README.md`).split("\n## Manual\n")[1].matchAll(/\[([^\]]+)\]\((docs\/\w+\.md)\)/g);
  const menu = [["Overview", "README.md"], ...[...table].map((link) => link.slice(1))].map(([title, page]) => {
    return `<a href="${resolver("README.md", "../")(page)}"${page === path ? ' aria-current="page"' : ""}>${escape(title)}</a>`;
  });
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'self'; img-src 'self' data:">
<title>${escape(markdown.slice(2, markdown.indexOf("\n")))} · rowsub manual</title>
<link rel="icon" href="data:,">
<link rel="stylesheet" href="../manual.css">
<script src="../theme.js"></script>
${header("../").replace('id="to-manual"', '$& aria-current="page"')}
<main>
<nav aria-label="Manual">${menu.join("\n")}</nav>
<article class="prose">${toHtml(markdown, resolver(path, "../"))}</article>
</main>
</html>
`;
}

// The first screen needs only the first example's text. The others are loaded when one is chosen.
writeFileSync("examples.json", JSON.stringify(examples.map((own, index) => ({ ...own, text: index ? "" : own.text }))));
writeFileSync("example-texts.json", JSON.stringify(examples.map(({ text }) => text)));
writeFileSync("tutorial.json", JSON.stringify(tutorialSteps(read(`${project}/docs/tutorial.md`), resolver("docs/tutorial.md", ""))));
writeFileSync(`${site}/index.html`, read("index.html").replace("{{header}}", header("")).replace("{{tracer}}", read("viewer/tracer.html")));
mkdirSync(`${site}/manual`);
// The loop also reaches the files that its own pages link to.
for (const path of linked) {
  if (path.endsWith(".png")) copyFileSync(`${project}/${path}`, `${site}/manual/${pageOf(path)}`);
  else writeFileSync(`${site}/manual/${pageOf(path)}`, manualPage(path));
}
