// Shows what the engine prints: terminal text with colour codes, and messages with `code` in them.

import { element } from "./viewer/elements.js";

/** @type {Record<string, string>} The class for each code. The longer codes are ariadne's greys and its "Help". */
const CLASSES = {
  1: "strong", 2: "faint", 4: "strong", 31: "failure", 32: "string", 33: "enumMember", 34: "action", 35: "keyword", 36: "variable",
  "38;5;240": "faint", "38;5;246": "faint", "38;5;115": "variable",
};

/** @type {(text: string) => (Node | string)[]} */
export function coloured(text) {
  const [first, ...rest] = text.split("\x1b[");
  const pieces = rest.map((piece) => {
    const [codes, words] = [piece.slice(0, piece.indexOf("m")), piece.slice(piece.indexOf("m") + 1)];
    const names = (codes.startsWith("38;") ? [codes] : codes.split(";")).flatMap((code) => CLASSES[code] ?? []);
    return names.length ? element("span", names.join(" "), words) : words;
  });
  return [first, ...pieces];
}

/**
 * Sets what a message has between backquotes as code. In "the `Ok is passed to `f`", only f is quoted: a capitalised
 * word is a tag if the next backquote follows a space. A quoted type may hold tags too, as in "`[`A: int]`".
 * @type {(message: string) => (Node | string)[]}
 */
export function withCode(message) {
  const quoted = /(?<![\w`])`(?![A-Z][^`]* `)(\S(?:.*?[^\s[(])??)`(?!\w)/;
  return message.split(quoted).map((part, index) => (index % 2 ? element("code", "", part) : part));
}

/** @type {(pixels: number) => number} How many characters of printed text fit into a width. */
export function columnsIn(pixels) {
  const probe = document.body.appendChild(element("pre", "printed probe", "0".repeat(100)));
  const character = probe.getBoundingClientRect().width / 100;
  probe.remove();
  return Math.max(30, Math.floor(pixels / character) - 1);
}

/** @type {(name: string, text: string) => void} */
export function download(name, text) {
  const href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 10_000);
}
