import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { test } from "node:test";
import { refusedCommand, stretches } from "../../assets/exercises/tex.mjs";

/** @param {string} text */
const formulas = (text) => stretches(text).flatMap(({ tex }) => tex ?? []);

test("formulas are found between each of TeX's four delimiters", () => {
  assert.deepEqual(formulas(String.raw`$a$, $$b$$, \(c\), \[d\] and $\$e$.`), ["a", "b", "c", "d", String.raw`\$e`]);
});

test("money and a lone dollar stay text", () => {
  for (const text of ["$5 and $6", "$ x $", "from $5 to 6$7", "one $"]) assert.deepEqual(stretches(text), [{ text }]);
  assert.equal(stretches(String.raw`\$x\$`).map(({ text }) => text).join(""), "$x$");
});

test("commands that link, style, load or define are refused", () => {
  for (const name of ["href", "style", "class", "cssId", "require", "def", "newcommand", "let", "unicode", "mmlToken", "rule"]) {
    assert.equal(refusedCommand(`\\frac{a}{\\${name}{x}}`), `\\${name}`);
  }
  assert.equal(refusedCommand(String.raw`\begin{align} x \end{align}`), "\\begin");
  assert.equal(refusedCommand(String.raw`\begin{pmatrix} a \\b & \dot x\,\% \end{pmatrix}`), undefined);
});

test("every dollar in the guided lessons belongs to a formula that is allowed", () => {
  const folder = new URL("../../components/lessons/", import.meta.url);
  const lines = readdirSync(folder).flatMap((name) => readFileSync(new URL(name, folder), "utf8").split("\n"));
  const parts = lines.filter((line) => /^(notice|attempt) = /.test(line)).flatMap((line) => stretches(JSON.parse(line.replace(/^\w+ = /, ""))));
  assert.ok(parts.some(({ tex }) => tex));
  assert.deepEqual(parts.filter(({ text, tex }) => (tex ? refusedCommand(tex) : text.includes("$"))), []);
});
