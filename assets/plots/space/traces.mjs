/* Traces of three coordinates: their pixels, and which of their points lies under the pointer. */
import { AXES, clamp, withinBox } from "./camera.mjs";

/** @typedef {import("./camera.mjs").Projection} Projection */
/** @typedef {Record<string, any>} Trace */

/** @type {(point: number[], ranges: number[][]) => number[]} */
export const toBox = (point, ranges) => ranges.map(([low, high], i) => (point[i] - low) / (high - low) - 0.5);

/** @type {(point: number[], ranges: number[][]) => number[]} */
export const fromBox = (point, ranges) => ranges.map(([low, high], i) => low + (point[i] + 0.5) * (high - low));

/** @param {number[]} point */
const isInside = (point) => point.every((part) => Math.abs(part) <= 0.5 + 1e-6);

/** NaN for a point outside the box. @type {(view: Projection, point: number[]) => number[]} */
export const pixelOf = (view, point) => (isInside(point) ? view.pixel(point) : [NaN, NaN]);

/** @type {(a: number[], b: number[], share: number) => number[]} */
const between = (a, b, share) => AXES.map((i) => a[i] + share * (b[i] - a[i]));

/** @type {(trace: Trace, ranges: number[][]) => number[][]} */
const pointsOf = ({ x, y, z }, ranges) => Array.from(x, (_, i) => toBox([x[i], y[i], z[i]], ranges));

/** A path cut off exactly at the walls, with NaN where the pen lifts. @type {(points: number[][]) => number[][]} */
export function clipped(points) {
  const path = [];
  let wasInside = false;
  for (let i = 0; i < points.length; i++) {
    const [before, point, inside] = [points[i - 1], points[i], isInside(points[i])];
    const part = before && !(inside && wasInside) ? withinBox(before, point) : null;
    if (part && !wasInside) path.push(between(before, point, part[0]));
    if (inside) path.push(point);
    else if (part) path.push(between(before, point, part[1]));
    if (!inside && (part || wasInside)) path.push([NaN, NaN, NaN]);
    wasInside = inside;
  }
  return path;
}

/**
 * The trace in pixels. Markers keep their indices, by which their hover texts go.
 * @param {Trace} trace
 * @param {Projection} view
 * @param {number[][]} ranges
 * @returns {Trace}
 */
export function projected(trace, view, ranges) {
  const points = pointsOf(trace, ranges);
  const pixels = trace.mode === "lines" ? clipped(points).map(view.pixel) : points.map((point) => pixelOf(view, point));
  const [x, y] = [0, 1].map((i) => Float32Array.from(pixels, (pixel) => pixel[i]));
  return { ...trace, x, y, z: undefined };
}

/**
 * The point of an orbit that is seen nearest to a pixel, with its seed's index and its distance in pixels.
 * @param {Trace[]} data
 * @param {Projection} view
 * @param {number[][]} ranges
 * @param {number[]} pixel
 */
export function nearestOrbit(data, view, ranges, [x, y]) {
  let nearest = { distance: Infinity, seed: -1, point: [0, 0, 0] };
  for (const trace of data.filter((one) => one.meta?.seed !== undefined)) {
    const path = clipped(pointsOf(trace, ranges));
    const pixels = path.map(view.pixel);
    for (let i = 1; i < path.length; i++) {
      const [[left, low], [right, high]] = [pixels[i - 1], pixels[i]];
      const [u, v] = [right - left, high - low];
      const share = clamp(((x - left) * u + (y - low) * v) / (u * u + v * v || 1), 0, 1);
      const distance = Math.hypot(left + share * u - x, low + share * v - y);
      if (distance < nearest.distance) nearest = { distance, seed: trace.meta.seed, point: between(path[i - 1], path[i], share) };
    }
  }
  return nearest;
}

const CLEAR_OF_WALLS = 0.1; // of the line of sight's way through the box

/**
 * The point seen at a pixel whose depth is nearest to the one wanted, well inside the box. Null beside the box.
 * @param {Projection} view
 * @param {number[]} pixel
 * @param {number} [depth] of an orbit under the pointer, or else that of the centre
 */
export function pointUnder(view, pixel, depth) {
  const part = withinBox(view.eye, view.point(pixel, 1), [0, Infinity]);
  if (!part) return null;
  const clear = depth === undefined ? CLEAR_OF_WALLS * (part[1] - part[0]) : 0;
  return view.point(pixel, clamp(depth ?? view.centreDepth, part[0] + clear, part[1] - clear));
}
