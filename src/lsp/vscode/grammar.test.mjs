// Checks that the grammar colours each character of some programs as rowsub's own lexer does.
// Usage: node grammar.test.mjs ROWSUB PROGRAM...

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import oniguruma from "vscode-oniguruma";
import textmate from "vscode-textmate";

const SCOPES = {
  comment: /^comment/,
  string: /^string/,
  number: /^constant\.numeric/,
  keyword: /^keyword\.(control|other)/,
  enumMember: /^variable\.other\.enummember/,
  typeParameter: /^entity\.name\.type\.parameter/,
};

const TRICKY = String.raw`let x' = ('a', '\n', '\'', '"', 1.5e-3, 0xff, 1., {|"(*|}) (* a (* nested *) "*)" *) // end
type (+'a, -'b) t = A of 'a | B [@@deriving show [x]] /* a /* b */ c */
let inner r = (r.type, r.?port, {end = 1}, ${"`"}lower, "a \" // b", 1 mod 2, λx. x)
`;

/** The class of each character of each line, by the server's semantic tokens. */
function byServer(rowsub, text) {
  const textDocument = { uri: "untitled:a", languageId: "rowsub", version: 0, text };
  const messages = [
    { id: 0, method: "initialize", params: { capabilities: {} } },
    { method: "textDocument/didOpen", params: { textDocument } },
    { id: 1, method: "textDocument/semanticTokens/full", params: { textDocument } },
  ];
  const input = messages.map((own) => JSON.stringify(own)).map((body) => `Content-Length: ${Buffer.byteLength(body)}\r\n\r\n${body}`);
  const output = spawnSync(rowsub, ["lsp"], { input: input.join(""), encoding: "utf8" }).stdout;
  const answers = output.split(/Content-Length: \d+\r\n\r\n/).slice(1).map((body) => JSON.parse(body));
  const [start, tokens] = [0, 1].map((id) => answers.find((answer) => answer.id === id).result);
  const legend = start.capabilities.semanticTokensProvider.legend.tokenTypes;
  const lines = text.split("\n").map((line) => Array(line.length).fill(undefined));
  for (let at = 0, line = 0, column = 0; at < tokens.data.length; at += 5) {
    const [down, right, length, kind] = tokens.data.slice(at, at + 4);
    [line, column] = [line + down, down ? right : column + right];
    lines[line].fill(legend[kind] in SCOPES ? legend[kind] : undefined, column, column + length);
  }
  return lines;
}

await oniguruma.loadWASM(readFileSync("node_modules/vscode-oniguruma/release/onig.wasm").buffer);
const grammar = await new textmate.Registry({
  onigLib: Promise.resolve(oniguruma),
  loadGrammar: async () => JSON.parse(readFileSync("rowsub.tmLanguage.json", "utf8")),
}).loadGrammar("source.rowsub");

const [rowsub, ...paths] = process.argv.slice(2);
assert(paths.length > 0, "no programs were given");
let coloured = 0;
for (const [name, text] of [["tricky", TRICKY], ...paths.map((path) => [path, readFileSync(path, "utf8")])]) {
  const expected = byServer(rowsub, text);
  let state = textmate.INITIAL;
  text.split("\n").forEach((line, index) => {
    const { tokens, ruleStack } = grammar.tokenizeLine(line, state);
    const found = Array(line.length).fill(undefined);
    for (const { scopes, startIndex, endIndex } of tokens) {
      found.fill(Object.keys(SCOPES).find((kind) => SCOPES[kind].test(scopes[1] ?? "")), startIndex, endIndex);
    }
    const column = found.findIndex((kind, at) => kind !== expected[index][at]);
    assert(column < 0, `${name}:${index + 1}:${column + 1}: ${found[column]}, not ${expected[index][column]}: ${line}`);
    coloured += found.filter(Boolean).length;
    state = ruleStack;
  });
}
assert(coloured > 0);
console.log(`The grammar agrees with the lexer on ${paths.length} programs, and colours ${coloured} characters.`);
