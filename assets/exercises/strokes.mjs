/** @import { Point } from "../classic.mjs" */

/** @type {(a: Point, b: Point) => number} */
export const distance = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);

/**
 * At most `most` of a stroke's points, its two ends among them, and no nearer than `gap` to each other.
 * @param {Point[]} points
 * @param {number} gap
 * @param {number} most
 */
export function thinned(points, gap, most) {
  const length = points.slice(1).reduce((sum, point, i) => sum + distance(point, points[i]), 0);
  const least = Math.max(gap, length / (most - 2));
  const kept = [points[0]];
  for (const point of points.slice(1, -1)) if (distance(point, kept[kept.length - 1]) >= least) kept.push(point);
  return [...kept, points[points.length - 1]];
}

/**
 * A coordinate with no more digits than tell two pixels apart, which keeps links short.
 * @param {number} value
 * @param {number} pixel the size of one, in the same unit
 */
export function rounded(value, pixel) {
  const digits = Math.floor(Math.log10(Math.abs(value))) - Math.floor(Math.log10(Math.abs(pixel))) + 1;
  return digits < 1 ? 0 : Number(value.toPrecision(Math.min(digits, 17)));
}
