import assert from "node:assert/strict";
import { test } from "node:test";
import { cascadeOf, leaveGap } from "../../assets/plots/cascade.mjs";

/** @type {(code: string, order: number, period?: number) => import("../../assets/plots/cascade.mjs").Note} */
const note = (code, order, period) => ({ code, order, period });

test("a cascade takes in the points of cycles among its doublings, and no others", () => {
  const notes = [note("PD", 4.1, 23), note("FC", 1, 5), note("H", 3), note("PD", 2.8, 5.8), note("FC", 4, 17), note("PD", 3.8, 11.6)];
  assert.deepEqual(cascadeOf(notes).map(({ order }) => order), [2.8, 3.8, 4, 4.1]);
});

test("a cycle that doubles and halves again is no cascade", () => {
  assert.deepEqual(cascadeOf([note("PD", 1, 6), note("PD", 2, 6.5)]), []);
  assert.deepEqual(cascadeOf([note("PD", 1, 6), note("PD", 2, 25)]), []);
  assert.deepEqual(cascadeOf([]), []);
});

test("stable branches that meet or overlap leave no gap", () => {
  assert.ok(!leaveGap([[0.5, 1], [0, 0.3], [0.1, 0.2], [0.3, 0.6]], [0, 1]));
  assert.ok(leaveGap([[0, 0.3], [0.4, 1]], [0, 1]));
  assert.ok(leaveGap([[0, 0.9]], [0, 1]));
});
