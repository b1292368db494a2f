// Turns the project's Markdown into HTML, with the anchors that GitHub gives its headings.

import { Marked } from "marked";

/** @type {(text: string) => string} */
export const escape = (text) => text.replace(/[&<>"]/g, (c) => `&#${c.charCodeAt(0)};`);

/** @type {(heading: string) => string} */
export const anchorOf = (heading) => heading.replace(/[^\p{L}\p{N} _-]/gu, "").trim().toLowerCase().replaceAll(" ", "-");

/** A line of a `repl` or `console` block that the user types: its prompt, and the rest. */
const INPUT = /^(> |\. |\(step\) |\$ )(.*)$/;

/** @type {(markdown: string, resolve: (link: string) => string | undefined) => string} A link that `resolve` has no address for becomes text. */
export function toHtml(markdown, resolve) {
  const marked = new Marked({
    renderer: {
      heading({ tokens, text, depth }) {
        return `<h${depth} id="${escape(anchorOf(text))}">${this.parser.parseInline(tokens)}</h${depth}>\n`;
      },
      link({ href, tokens }) {
        const [address, text] = [resolve(href), this.parser.parseInline(tokens)];
        return address === undefined ? text : `<a href="${escape(address)}">${text}</a>`;
      },
      image: ({ href, text }) => `<img src="${escape(resolve(href) ?? "")}" alt="${escape(text)}" loading="lazy">`,
      code({ text, lang = "" }) {
        const lines = text.split("\n").map((line) => {
          const [, sign, input] = (["repl", "console"].includes(lang) && line.match(INPUT)) || [];
          return sign ? `<span class="faint">${escape(sign)}</span><span class="input">${escape(input)}</span>` : escape(line);
        });
        // A trace or a report is a drawing, which wrapping would break.
        return `<pre class="${escape(lang)}${text.includes("│") ? "" : " wraps"}" tabindex="0"><code>${lines.join("\n")}</code></pre>\n`;
      },
    },
  });
  return marked.parse(markdown, { async: false });
}
