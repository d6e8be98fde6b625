import assert from "node:assert/strict";
import { test } from "node:test";
import { fittedBounds, lettering, overlap, reach, ticksOf } from "../../assets/plots/space/axes.mjs";
import { CORNERS, projection, turned } from "../../assets/plots/space/camera.mjs";
import { clipped, nearestOrbit, pointUnder } from "../../assets/plots/space/traces.mjs";

const CAMERA = { eye: { x: 0.75, y: -1.8, z: 0.7 }, center: { x: 0, y: 0, z: -0.14 }, up: { x: 0, y: 0, z: 1 } };
const CAMERAS = [0, 0.4, 1.2, 2, 3, 4.5, 5.5].flatMap((right) => [-2, -0.8, -0.41, 0, 0.6, 2].map((down) => turned(CAMERA, right, down)));
const VIEW = projection(CAMERA, [0, 0, 600, 500]);
const AXES = [
  { range: [-2200, 2200], log: false, title: "x, speed of the roll", colour: "" },
  { range: [0, 0.0042], log: false, title: "y", colour: "" },
  { range: [-12, 0.5], log: true, title: "z, vertical temperature", colour: "" },
];

/** @type {(a: number[], b: number[]) => void} */
const assertNear = (a, b) => assert.ok(a.every((value, i) => Math.abs(value - b[i]) < 1e-6), `${a} is not ${b}`);

test("a point is found again from its pixel and its depth", () => {
  for (const view of CAMERAS.map((camera) => projection(camera, [10, 20, 400, 500]))) {
    const point = [0.3, -0.2, 0.45];
    assertNear(view.point(view.pixel(point), view.depth(point)), point);
  }
});

test("the box touches all four of its bounds, with x to the right and z up", () => {
  const [xs, ys] = [0, 1].map((i) => CORNERS.map((corner) => VIEW.pixel(corner)[i]));
  assertNear([Math.min(...xs), Math.min(...ys), Math.max(...xs), Math.max(...ys)], [0, 0, 600, 500]);
  assert.ok(VIEW.pixel([0.5, 0, 0])[0] > VIEW.pixel([0, 0, 0])[0] && VIEW.pixel([0, 0, 0.5])[1] > VIEW.pixel([0, 0, 0])[1]);
});

test("from every side, the labels are in the plot and clear of each other", () => {
  for (const size of [[700, 600], [390, 370], [260, 200]]) {
    for (const camera of CAMERAS) {
      const { labels } = lettering(projection(camera, fittedBounds(camera, AXES, size, 1)), AXES, 1);
      labels.forEach((label, i) => {
        const where = `${label.text} in ${size} from ${JSON.stringify(camera.eye)}`;
        assert.ok(!labels.slice(0, i).some((other) => overlap(label, other)), `overlap: ${where}`);
        const halves = [reach(label, [1, 0]), reach(label, [0, 1])];
        assert.ok(halves.every((half, k) => label.at[k] - half > -2 && label.at[k] + half < size[k] + 2), `outside: ${where}`);
      });
    }
  }
});

test("ticks are round numbers, and powers of ten on a long log axis", () => {
  /** @type {(range: number[], log: boolean) => string} */
  const texts = (range, log) => ticksOf({ range, log }, 5).map(({ text }) => text).join(" ");
  assert.equal(texts([-0.33, 0.35], false), "−0.2 0 0.2");
  assert.equal(texts([-12, 0.5], true), "10⁻¹⁰ 10⁻⁵ 10⁰");
  assert.equal(texts([0, 1], true), "2 4 6 8 10");
  assert.equal(texts([0, 2.5e-7], false), "0 10⁻⁷ 2×10⁻⁷");
});

test("a path is cut at the walls, even between two points outside", () => {
  const [gap, path] = [[NaN, NaN, NaN], [[0, 0, 0], [1, 0, 0], [-1, 0, 0], [-1, 2, 0], [NaN, NaN, NaN], [0, 0, 0.25]]];
  assert.deepEqual(clipped(path), [[0, 0, 0], [0.5, 0, 0], gap, [0.5, 0, 0], [-0.5, 0, 0], gap, [0, 0, 0.25]]);
});

test("a click lands inside the box, at the centre's depth where it can, and nowhere beside the box", () => {
  assertNear(pointUnder(VIEW, VIEW.pixel([0, 0, 0])) ?? [1], [0, 0, 0]);
  for (const corner of CORNERS) {
    const pixel = VIEW.pixel(corner.map((part) => 0.95 * part));
    const point = pointUnder(VIEW, pixel) ?? [1];
    assert.ok(point.every((part) => Math.abs(part) < 0.5));
    assertNear(VIEW.pixel(point), pixel);
  }
  assert.equal(pointUnder(VIEW, [1, 1]), null);
});

test("the nearest orbit is found between its points", () => {
  const data = [0.2, 0.8].map((z, seed) => ({ x: [0, 1], y: [0.5, 0.5], z: [z, z], meta: { seed } }));
  const { seed, distance } = nearestOrbit(data, VIEW, [[0, 1], [0, 1], [0, 1]], VIEW.pixel([0.1, 0, 0.3]));
  assertNear([seed, distance], [1, 0]);
});
