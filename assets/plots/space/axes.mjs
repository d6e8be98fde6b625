/* The box of the 3D view: its far walls, and ticks and titles along its outline. */
import { AXES, CORNERS, projection } from "./camera.mjs";

/** @typedef {import("./camera.mjs").Bounds} Bounds */
/** @typedef {import("./camera.mjs").Camera} Camera */
/** @typedef {import("./camera.mjs").Projection} Projection */
/** The range of a `log` axis is in powers of ten. @typedef {{range: number[], log: boolean, title: string, colour: string}} Axis */
/** `share` runs from -1/2 to 1/2. @typedef {{share: number, text: string}} Tick */
/** Centred `at` a pixel, and turned anticlockwise. @typedef {{text: string, at: number[], size: number, angle: number, colour: string}} Label */

const [TICK_SIZE, TITLE_SIZE, GAP, BETWEEN_TICKS] = [13, 15, 5, 52]; // pixels, before the look's scale
const LETTER_WIDTH = 0.56; // of the font's size
const MOST_TICKS = 6;
const FITTING_PASSES = 3;

/** @param {number} exponent */
const power = (exponent) => `10${[...String(exponent)].map((sign) => "⁰¹²³⁴⁵⁶⁷⁸⁹"[Number(sign)] ?? "⁻").join("")}`;

/** @param {number} value */
function written(value) {
  const [digits, exponent] = Number(value.toPrecision(13)).toExponential().split("e");
  const plain = Math.abs(Number(exponent)) < 5 || digits.length > 5;
  return (plain ? String(Number(value.toPrecision(13))) : `${digits}×${power(Number(exponent))}`).replace(/^1×/, "").replace("-", "−");
}

/** @type {(low: number, high: number, most: number, least?: number) => number[]} */
function roundNumbers(low, high, most, least = 0) {
  const unit = 10 ** Math.floor(Math.log10((high - low) / (most + 1)));
  /** @param {number} step */
  const count = (step) => Math.floor(high / step) - Math.ceil(low / step) + 1;
  const step = Math.max([1, 2, 5, 10].map((factor) => factor * unit).find((one) => count(one) <= most) ?? 20 * unit, least);
  return Array.from({ length: Math.min(count(step), most) }, (_, i) => (Math.ceil(low / step) + i) * step);
}

/**
 * @param {Pick<Axis, "range" | "log">} axis
 * @param {number} most
 * @returns {Tick[]}
 */
export function ticksOf({ range: [low, high], log }, most) {
  /** @type {(place: number, text: string) => Tick} */
  const tick = (place, text) => ({ share: (place - low) / (high - low) - 0.5, text });
  if (!log) return roundNumbers(low, high, most).map((value) => tick(value, written(value)));
  if (high - low >= 2) return roundNumbers(low, high, most, 1).map((exponent) => tick(exponent, power(exponent)));
  const values = roundNumbers(10 ** low, 10 ** high, most).filter((value) => value > 0);
  return values.map((value) => tick(Math.log10(value), written(value)));
}

/** Half the extent of a label in a direction. @type {(label: Omit<Label, "at">, direction: number[]) => number} */
export function reach({ text, size, angle }, [x, y]) {
  const [along, across] = [x * Math.cos(angle) + y * Math.sin(angle), y * Math.cos(angle) - x * Math.sin(angle)];
  return (size * (Math.abs(along) * LETTER_WIDTH * text.length + Math.abs(across))) / 2;
}

/** Whether no side of either label separates them. @type {(a: Label, b: Label) => boolean} */
export function overlap(a, b) {
  const sides = [a.angle, b.angle].flatMap((angle) => [angle, angle + Math.PI / 2]).map((angle) => [Math.cos(angle), Math.sin(angle)]);
  return sides.every((side) => Math.abs((a.at[0] - b.at[0]) * side[0] + (a.at[1] - b.at[1]) * side[1]) < reach(a, side) + reach(b, side) + 2);
}

/** @type {(point: number[], axis: number, share: number) => number[]} */
const moved = (point, axis, share) => point.map((part, i) => (i === axis ? share : part));

/**
 * The edge that carries an axis's labels: on the outline of the box, at the left for z and below for x and y.
 * @param {Projection} view
 * @param {number} axis
 */
function labelledEdge(view, axis) {
  const corners = CORNERS.map(view.pixel);
  const edges = CORNERS.filter((corner) => corner[axis] < 0).map((corner) => {
    const [from, middle, to] = [-0.5, 0, 0.5].map((share) => view.pixel(moved(corner, axis, share)));
    const length = Math.hypot(to[0] - from[0], to[1] - from[1]) || 1;
    const normal = [(to[1] - from[1]) / length, (from[0] - to[0]) / length];
    const heights = corners.map(([x, y]) => (x - from[0]) * normal[0] + (y - from[1]) * normal[1]);
    const [above, below] = [Math.max(...heights), -Math.min(...heights)];
    const outward = above < below ? normal : normal.map((part) => -part);
    const cost = (Math.min(above, below) > 0.5 ? 1e5 : 0) + middle[axis === 2 ? 0 : 1];
    return { corner, middle, length, outward, cost };
  });
  return edges.reduce((best, edge) => (edge.cost < best.cost - 1e-6 ? edge : best));
}

/**
 * Each title lies along its edge, beyond the widest tick label. A label that would touch an earlier one is left out.
 * @param {Projection} view
 * @param {Axis[]} axes
 * @param {number} scale
 * @returns {{ticks: Tick[][], labels: Label[]}}
 */
export function lettering(view, axes, scale) {
  const parts = axes.map((axis, i) => {
    const { corner, middle, length, outward } = labelledEdge(view, i);
    /** @type {(label: Omit<Label, "at">, from: number[], clear: number) => Label} */
    const beside = (label, from, clear) => ({ ...label, at: from.map((part, k) => part + outward[k] * (clear + GAP * scale + reach(label, outward))) });
    const ticks = ticksOf(axis, Math.min(Math.max(Math.round(length / (BETWEEN_TICKS * scale)) + 1, 3), MOST_TICKS));
    const numbers = ticks.map(({ share, text }) =>
      beside({ text, size: TICK_SIZE * scale, angle: 0, colour: "--ink" }, view.pixel(moved(corner, i, share)), 0),
    );
    const fits = axis.title.length * LETTER_WIDTH * TITLE_SIZE * scale < length;
    const text = fits ? axis.title : axis.title.split(",")[0];
    const slope = Math.atan(-outward[0] / outward[1]);
    const angle = text.length <= 3 ? 0 : slope < -1.4 ? slope + Math.PI : slope;
    const clear = GAP * scale + 2 * Math.max(0, ...numbers.map((label) => reach(label, outward)));
    return { ticks, numbers, title: beside({ text, size: TITLE_SIZE * scale, angle, colour: axis.colour }, middle, clear) };
  });
  /** @type {Label[]} */
  const labels = [];
  for (const label of [...parts.map((part) => part.title), ...parts.flatMap((part) => part.numbers)]) {
    if (!labels.some((other) => overlap(label, other))) labels.push(label);
  }
  return { ticks: parts.map((part) => part.ticks), labels };
}

/**
 * The bounds for the box that leave just enough room for its labels in an area.
 * @param {Camera} camera
 * @param {Axis[]} axes
 * @param {number[]} size
 * @param {number} scale
 * @returns {Bounds}
 */
export function fittedBounds(camera, axes, [width, height], scale) {
  const gutters = [0, 0, 0, 0];
  const pad = 2 * GAP * scale; // a mark in a corner is whole
  /** @returns {Bounds} */
  const bounds = () => [gutters[0] + pad, gutters[1] + pad, width - gutters[2] - pad, height - gutters[3] - pad];
  for (let pass = 0; pass < FITTING_PASSES; pass++) {
    const view = projection(camera, bounds());
    const { labels } = lettering(view, axes, scale);
    [[-1, 0], [0, -1], [1, 0], [0, 1]].forEach((side, i) => {
      /** @param {number[]} pixel */
      const out = ([x, y]) => x * side[0] + y * side[1];
      const beyond = Math.max(...labels.map((label) => out(label.at) + reach(label, side))) - Math.max(...CORNERS.map(view.pixel).map(out));
      gutters[i] = Math.max(beyond - pad / 2, pass > 1 ? gutters[i] : 0);
    });
  }
  return bounds();
}

/**
 * The walls that lie behind the picture, with their grids, as traces.
 * @param {Projection} view
 * @param {Tick[][]} ticks
 */
export function walls(view, ticks) {
  /** @type {(paths: number[][][], style: object) => Record<string, any>} */
  const trace = (paths, style) => {
    const pixels = paths.flatMap((path) => [...path.map(view.pixel), [NaN, NaN]]);
    return { x: pixels.map(([x]) => x), y: pixels.map(([, y]) => y), mode: "lines", hoverinfo: "skip", ...style };
  };
  const faces = AXES.flatMap((axis) => [-0.5, 0.5].filter((side) => view.eye[axis] / side < 1).map((side) => ({ axis, side })));
  const outlines = faces.map(({ axis, side }) =>
    [0, 1, 3, 2, 0].map((k) => CORNERS.filter((corner) => corner[axis] === side)[k]),
  );
  const grid = faces.flatMap(({ axis, side }) =>
    [1, 2].flatMap((turn) => {
      const [marked, along] = [(axis + turn) % 3, (axis + 3 - turn) % 3];
      return ticks[marked].map(({ share }) => [-0.5, 0.5].map((end) => moved(moved([side, side, side], marked, share), along, end)));
    }),
  );
  return [trace(grid, { line: { color: "--rule", width: 1 }, opacity: 0.45 }), trace(outlines, { line: { color: "--rule", width: 1.3 } })];
}
