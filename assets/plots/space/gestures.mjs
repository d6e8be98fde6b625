/* What the pointer does in the 3D view: a drag turns it, a pinch or the wheel zooms, and a click seeds an orbit. */
import { act, painter, plots, scene, seeds } from "../../classic.mjs";
import { on } from "../../events.mjs";
import { clamp, projection, turned } from "./camera.mjs";
import { startPreview } from "./preview.mjs";
import { fromBox, nearestOrbit, pixelOf, pointUnder, toBox } from "./traces.mjs";
import { rangesOf, spaceOf } from "./view.mjs";

/** @typedef {import("../../classic.mjs").Plot & {jumpTo(ranges: number[][]): void}} Plot */
/** @typedef {import("./view.mjs").Space} Space */
/** @typedef {{clientX: number, clientY: number}} Place */

const [CLICK_WITHIN_PX, ON_ORBIT_PX] = [6, 8];
const WHEEL_RESTS_MS = 180;
const WHEEL_PX_TO_DOUBLE = 500;
const LEAST_POPULATION = 0.005; // of its axis: one that starts at 0 stays there

/** @type {(plot: Plot, place: Place) => number[]} */
function pixelAt(plot, { clientX, clientY }) {
  const { left, top } = plot.holder.getBoundingClientRect();
  return painter.projection(plot.graph).plane.locate(clientX - left, clientY - top);
}

/** @type {(plot: Plot, space: Space, pixel: number[]) => void} */
function seedAt(plot, space, pixel) {
  const [view, ranges, { meta }] = [projection(space.camera, space.bounds), rangesOf(space), plot.figure.layout];
  const orbit = nearestOrbit(plot.figure.data, view, ranges, pixel);
  const point = pointUnder(view, pixel, orbit.distance < ON_ORBIT_PX ? view.depth(orbit.point) : undefined);
  if (!point) return;
  const tidied = fromBox(point, ranges).map((value, i) => {
    const [low, high] = ranges[i];
    const least = meta.populations.includes(meta.axes[i]) && !space.axes[i].log && value <= 0 ? LEAST_POPULATION * high : low;
    const unit = 10 ** (Math.floor(Math.log10(high - low)) - 3);
    return clamp(Number((Math.round(Math.max(value, least) / unit) * unit).toPrecision(15)), low, high);
  });
  seeds.add(meta, [tidied]);
}

/** The seed that is seen at a pixel, or else that of the nearest orbit. @type {(plot: Plot, space: Space, pixel: number[]) => void} */
function removeAt(plot, space, pixel) {
  const [view, ranges] = [projection(space.camera, space.bounds), rangesOf(space)];
  /** @type {string[]} */
  const names = plot.figure.layout.meta.axes;
  /** @type {number[]} */
  const distances = scene.now().seeds.map((/** @type {Record<string, number>} */ seed) => {
    const point = names.map((name, i) => (space.axes[i].log ? Math.log10(seed[name]) : seed[name]));
    const [x, y] = pixelOf(view, toBox(point, ranges));
    return Number.isNaN(x) ? Infinity : Math.hypot(x - pixel[0], y - pixel[1]);
  });
  const [nearest, orbit] = [Math.min(...distances), nearestOrbit(plot.figure.data, view, ranges, pixel)];
  const index = nearest <= orbit.distance + ON_ORBIT_PX ? distances.indexOf(nearest) : orbit.seed;
  if (index >= 0 && index < distances.length) act("remove-seed", index);
}

/** The space magnified, with what was seen at one pixel brought to another. @type {(space: Space, factor: number, from: number[], to: number[]) => Space} */
function zoomed(space, factor, from, to) {
  const view = projection(space.camera, space.bounds);
  const held = pointUnder(view, from);
  const [before, after] = held ? [held, view.point(to, view.depth(held))] : [[0, 0, 0], [0, 0, 0]];
  const [lows, highs] = [-0.5, 0.5].map((end) => fromBox(before.map((part, i) => part + (end - after[i]) / factor), rangesOf(space)));
  return { ...space, axes: space.axes.map((axis, i) => ({ ...axis, range: [lows[i], highs[i]] })) };
}

/** @param {Plot} plot */
function listen(plot) {
  const { holder } = plot;
  /** Each pointer that is down: where this part of the gesture began, and where it is. @type {Map<number, {from: Place, to: Place}>} */
  const pointers = new Map();
  /** @type {{first: Space, from: Space, now: Space, preview: ReturnType<typeof startPreview>} | null} */
  let gesture = null;
  let wheelTimer = 0;

  /** @param {(from: Space) => Space} change */
  function move(change) {
    const first = spaceOf(plot);
    if (!first) return;
    gesture ??= { first, from: first, now: first, preview: startPreview(plot) };
    gesture.now = change(gesture.from);
    gesture.preview.show(gesture.now);
  }

  function goOnFromHere() {
    if (gesture) gesture.from = gesture.now;
    for (const pointer of pointers.values()) pointer.from = pointer.to;
  }

  function finish() {
    if (!gesture || pointers.size) return;
    const { first, now, preview } = gesture;
    gesture = null;
    if (spaceOf(plot) && now.camera !== first.camera) scene.set(["view", "camera"], now.camera);
    if (spaceOf(plot) && now.axes !== first.axes) plot.jumpTo(rangesOf(now));
    plots.draw(plot).then(preview.remove);
  }

  /** @type {(pixel: number[], event: {shiftKey: boolean}) => void} */
  function click(pixel, { shiftKey }) {
    const space = spaceOf(plot);
    if (space) (shiftKey ? removeAt : seedAt)(plot, space, pixel);
  }

  /** @param {PointerEvent} event */
  function drag(event) {
    const pointer = pointers.get(event.pointerId);
    if (!pointer || !spaceOf(plot)) return;
    pointer.to = event;
    const [one, other] = pointers.values();
    const [right, down] = [one.to.clientX - one.from.clientX, one.to.clientY - one.from.clientY];
    if (other) {
      const [from, to] = [[one.from, other.from], [one.to, other.to]].map((pair) => {
        const [a, b] = pair.map((place) => pixelAt(plot, place));
        return { apart: Math.hypot(a[0] - b[0], a[1] - b[1]) + 1, middle: [(a[0] + b[0]) / 2, (a[1] + b[1]) / 2] };
      });
      move((space) => zoomed(space, to.apart / from.apart, from.middle, to.middle));
    } else if (gesture || Math.hypot(right, down) >= CLICK_WITHIN_PX) {
      // The finger that is left over from a pinch turns nothing.
      if (gesture && gesture.now.axes !== gesture.first.axes) return;
      const perPixel = Math.PI / Math.max(Math.min(holder.clientWidth, holder.clientHeight), 300);
      move((space) => ({ ...space, camera: turned(space.camera, right * perPixel, down * perPixel) }));
    }
  }

  /** @param {PointerEvent} event */
  function release(event) {
    if (!pointers.delete(event.pointerId)) return;
    if (!gesture && !pointers.size && event.type === "pointerup" && spaceOf(plot)) click(pixelAt(plot, event), event);
    goOnFromHere();
    finish();
  }

  /** @param {PointerEvent} event */
  function press(event) {
    if (!spaceOf(plot) || event.button !== 0) return;
    holder.setPointerCapture(event.pointerId);
    pointers.set(event.pointerId, { from: event, to: event });
    if (pointers.size > 1) move((space) => gesture?.now ?? space); // two fingers are never a tap
    goOnFromHere();
  }

  /** @param {WheelEvent} event */
  function scroll(event) {
    if (!spaceOf(plot) || pointers.size) return;
    event.preventDefault();
    // A pinch on a touchpad comes as small steps with Ctrl.
    const pixels = clamp(event.deltaY * (event.deltaMode ? 30 : 1) * (event.ctrlKey ? 6 : 1), -150, 150);
    const at = pixelAt(plot, event);
    move((space) => zoomed(space, 2 ** (-pixels / WHEEL_PX_TO_DOUBLE), at, at));
    goOnFromHere();
    clearTimeout(wheelTimer);
    wheelTimer = window.setTimeout(finish, WHEEL_RESTS_MS);
  }

  plot.graph.addEventListener("pointerdown", press, true);
  plot.graph.addEventListener("wheel", scroll, { capture: true, passive: false });
  holder.addEventListener("pointermove", drag);
  holder.addEventListener("pointerup", release);
  holder.addEventListener("pointercancel", release);
  holder.addEventListener("keydown", (event) => {
    const space = spaceOf(plot);
    if (space && event.key === "Enter" && event.target === holder) click(projection(space.camera, space.bounds).pixel([0, 0, 0]), event);
  });
}

on("plotborn", listen);
