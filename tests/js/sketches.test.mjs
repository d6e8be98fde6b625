import assert from "node:assert/strict";
import { test } from "node:test";
import { distance, rounded, thinned } from "../../assets/exercises/strokes.mjs";
import { checkValues } from "../../assets/exercises/values.mjs";

/** @param {number[]} values */
const points = (values, code = "H") => values.map((order) => ({ code, title: `at ${order}`, order }));
/** @type {(marks: number[], notes: ReturnType<typeof points>, isWhole?: boolean) => string} */
const statuses = (marks, notes, isWhole = true) => checkValues(marks, notes, [0, 10], isWhole).map(([status]) => status).join(" ");

test("a value is right, wrong or missed", () => {
  assert.equal(statuses([3.2, 5], points([1, 3])), "right wrong missed");
  assert.equal(statuses([3, 3.1], points([3])), "right wrong");
  assert.equal(statuses([], points([11])), "right");
});

test("one mark finds a cascade, and a missed one is one line", () => {
  const cascade = points([4, 4.2, 4.24, 4.25]);
  assert.equal(statuses([4.1], cascade), "right");
  assert.deepEqual(checkValues([], cascade, [0, 10], true), [["missed", "You missed this. at 4; at 4.2; and 2 more close by."]]);
});

test("no mark is called wrong by a diagram that may be incomplete", () => {
  assert.equal(statuses([5], [], false), "unjudged");
  assert.equal(statuses([5], points([5], "?")), "unjudged");
});

test("a long stroke is thinned to the limit, and keeps its ends and its shape", () => {
  /** @type {[number, number][]} */
  const circle = Array.from({ length: 5000 }, (_, i) => [200 * Math.cos(i / 100), 200 * Math.sin(i / 100)]);
  const kept = thinned(circle, 5, 300);
  assert.ok(kept.length <= 300 && kept.length > 250);
  assert.deepEqual([kept[0], kept.at(-1)], [circle[0], circle.at(-1)]);
  assert.ok(kept.slice(1).every((point, i) => distance(point, kept[i]) < 40));
});

test("a coordinate keeps the digits of a pixel at any scale", () => {
  assert.deepEqual([rounded(1.23456, 0.004), rounded(1.23456e-90, -4e-93), rounded(1e6 + 0.12345, 0.01)], [1.235, 1.235e-90, 1000000.12]);
  assert.deepEqual([rounded(0, 0.01), rounded(1e-9, 0.01)], [0, 0]);
});
