import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { createOnigScanner, createOnigString, loadWASM } from "vscode-oniguruma";
import { INITIAL, parseRawGrammar, Registry } from "vscode-textmate";

const file = "syntaxes/maude.tmLanguage.json";
const grammar = new Registry({
  onigLib: loadWASM(readFileSync(require.resolve("vscode-oniguruma/release/onig.wasm"))).then(() => ({ createOnigScanner, createOnigString })),
  loadGrammar: () => Promise.resolve(parseRawGrammar(readFileSync(file, "utf8"), file)),
}).loadGrammar("source.maude");

/** The innermost scope at the last occurrence of a word in the last line. */
async function scopeOf(source: string, word: string): Promise<string | undefined> {
  let state = INITIAL;
  let scope: string | undefined;
  for (const line of source.split("\n")) {
    const result = (await grammar)?.tokenizeLine(line, state);
    const at = line.lastIndexOf(word);
    scope = result?.tokens.find((token) => token.startIndex <= at && at < token.endIndex)?.scopes.at(-1);
    state = result?.ruleStack ?? state;
  }
  return scope?.replace(/\.maude$/, "");
}

for (const [source, word, scope] of [
  ["smod A-B is", "A-B", "entity.name.namespace"],
  ["  op f : A -> B [ctor id: nil] .", "ctor", "storage.modifier"],
  ["  sort A . op f : -> A .", "op", "storage.type"],
  ["  eq f(op) = left .", "op", "source"],
  ["  eq f(op) = left .", "left", "source"],
  ["  crl [go] : a => b if c .", "go", "entity.name.function"],
  ["  eq [a] = b .", "a", "source"],
  ["  eq a***b = c .", "c", "source"],
  ["  eq a = \"*** b\" . 'c", "'c", "constant.other.symbol"],
  ["*** @check a |= b", "@check", "keyword.other.annotation"],
  ["***( a (b)\n eq", "eq", "comment.block"],
  ["***( a (b) `( )\n eq", "eq", "keyword.other.statement"],
  ["fmod A is *** comment", "is", "keyword.control"],
  ["---- (\n eq", "eq", "keyword.other.statement"],
  ["***> (\n eq", "eq", "keyword.other.statement"],
] as const) {
  test(`${word} in ${JSON.stringify(source)}`, async () => assert.equal(await scopeOf(source, word), scope));
}
