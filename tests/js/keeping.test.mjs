import assert from "node:assert/strict";
import { test } from "node:test";
import { inflateSync } from "node:zlib";
import { asShared } from "../../assets/exercises/stored.mjs";
import { matching } from "../../assets/models/search.mjs";
import { MOST_KEPT, ownScene, withKept } from "../../assets/models/work.mjs";
import { embedSnippet, fragmentOf } from "../../assets/sharing/links.mjs";

/** @type {(equations: string, more?: object) => any} */
const typed = (equations, more) => ({ version: 1, model: null, own: { equations }, draft: null, view: { window: { x: [0, 1] } }, ...more });
/** @type {(list: any[], stored: object, before: object | null) => any[]} */
const keep = (list, stored, before) => withKept(list, { time: 0, stored }, before);
const LOGISTIC = typed("x' = r x (1 - x/K)\nr = 1\nK = 2");

test("an edit replaces its model in the list, but equations pasted over it do not", () => {
  const list = keep([], LOGISTIC, null);
  assert.equal(keep(list, typed("x' = r x (1 - x/K) - 1\nr = 1\nK = 2"), LOGISTIC).length, 1);
  assert.equal(keep(list, typed("x' = sin(x)"), LOGISTIC).length, 2);
  assert.equal(keep(list, typed("x' = r x (1 - x/K) - 1\nr = 1\nK = 2"), null).length, 2);
});

test("opening an older copy of a lesson does not replace the newer", () => {
  const [older, newer] = [{ steps: [LOGISTIC] }, { steps: [LOGISTIC, LOGISTIC] }];
  assert.equal(keep(keep([], newer, null), older, null).length, 2);
  assert.equal(keep(keep([], older, null), newer, older).length, 1);
});

test("the oldest work makes room", () => {
  const list = Array.from({ length: 50 }, (_, i) => typed(`x' = ${i}`)).reduce((all, one) => keep(all, one, null), []);
  assert.deepEqual([list.length, list[0].stored.own.equations], [MOST_KEPT, "x' = 49"]);
});

test("a catalogue scene is the user's own only with words in it", () => {
  const plain = typed("", { own: null, model: "sir" });
  assert.equal(ownScene(plain, false), null);
  assert.ok(ownScene({ ...plain, exercise: { title: "Why?" } }, false));
  assert.ok(ownScene({ ...plain, draft: "S' = (" }, true));
});

test("a link for students has neither the author's answers nor the author's lesson", () => {
  const tried = { exercise: { task: "orbit" }, revealed: { solution: true }, sketch: { strokes: [1] }, own_lesson: { steps: [] } };
  const { revealed, sketch, own_lesson } = asShared(typed("x' = 1", tried), "exercise");
  assert.deepEqual([revealed, sketch.strokes, sketch.task, own_lesson], [{}, [], "orbit", null]);
});

test("zlib reads a link back", async () => {
  const scene = typed("θ' = ω # ✓".repeat(500));
  const [version, packed] = (await fragmentOf(scene)).split(".");
  assert.deepEqual([version, JSON.parse(inflateSync(Buffer.from(packed, "base64url")).toString())], ["#1", scene]);
});

test("a title stays text in the snippet", () => {
  assert.match(embedSnippet("/#1.a", '"><b>'), /^<iframe src="\/\?compact#1.a" title="&#34;&#62;&#60;b&#62;" /);
});

test("the search ignores case, accents and the order of words, and puts titles first", () => {
  const items = [{ title: "A chain", summary: "After Rössler's band" }, { title: "Rössler's band" }, { title: "Lorenz" }];
  assert.deepEqual(matching(items, "BAND rossler"), { byTitle: [items[1]], others: [items[0]] });
});
