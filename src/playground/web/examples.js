// Prints the programs of a folder as the JSON of the page's menu, the paper's example first.

import { readFileSync, readdirSync } from "node:fs";

const folder = process.argv[2];
const names = readdirSync(folder, { recursive: true, encoding: "utf8" }).filter((name) => name.endsWith(".rsub"));
const examples = names.sort().map((name) => ({
  title: name.replace(/^(\d+-|programs\/)|\.rsub$/g, "").replaceAll("-", " "),
  text: readFileSync(`${folder}/${name}`, "utf8"),
}));
console.log(JSON.stringify(examples));
