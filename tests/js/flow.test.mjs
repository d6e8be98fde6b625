import assert from "node:assert/strict";
import { test } from "node:test";
import { flow } from "../../assets/plots/flow.mjs";

/** @type {(width: number, ascent?: number) => import("../../assets/plots/flow.mjs").Box} */
const box = (width, ascent = 10) => ({ width, ascent, descent: 4 });

test("boxes share a baseline until the line is full, and one too wide is shrunk", () => {
  const paragraphs = [[box(40), box(40, 20), box(40)], [], [box(200)]].map((boxes) => ({ boxes, gap: 10 }));
  const { placed, height } = flow(paragraphs, 100, 6);
  assert.deepEqual(placed.map(({ x, baseline, scale }) => [x, baseline, scale]), [[0, 20, 1], [50, 20, 1], [0, 40, 1], [0, 55, 0.5]]);
  assert.equal(height, 63);
});
