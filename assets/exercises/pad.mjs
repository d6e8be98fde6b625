/* Sketching on a plot, by mouse, finger or keyboard. A figure asks for it with `meta.pad`, and the server draws the result. */
import { actions, notify, plots, scene } from "../classic.mjs";
import { on } from "../events.mjs";
import { withSketch } from "./stored.mjs";
import { distance, rounded, thinned } from "./strokes.mjs";

/** @import { Plot, Point } from "../classic.mjs" */

const SVG = "http://www.w3.org/2000/svg";
const SAME_MARK_PX = 12;
const BETWEEN_POINTS_PX = 5;
const SHORTEST_CURVE_PX = 12;

/** @param {Plot} plot */
const padOf = (plot) => scene.now().sketch?.checked === false && plot.figure.layout.meta.pad;
const isCurve = () => ["orbit", "nullclines"].includes(scene.now().sketch.task);

/**
 * A mark on an earlier one renames that, or removes it if the name is the same.
 * @param {Plot} plot
 * @param {Point[]} points in the plot's coordinates
 */
function add(plot, points) {
  const [pad, view] = [padOf(plot), plot.view()];
  if (!pad || !view) return;
  scene.edit(({ sketch }) => {
    if (String(sketch.axes) !== String(pad.axes)) Object.assign(sketch, { axes: pad.axes, strokes: [] });
    const name = pad.names[sketch.pen] ?? pad.names[0] ?? "";
    /** @param {{points: Point[]}} stroke */
    const isHere = (stroke) => distance(view.place(...stroke.points[0]), view.place(...points[0])) < SAME_MARK_PX;
    const earlier = isCurve() ? -1 : sketch.strokes.findIndex(isHere);
    if (earlier >= 0 && sketch.strokes[earlier].name === name) sketch.strokes.splice(earlier, 1);
    else if (earlier >= 0) sketch.strokes[earlier].name = name;
    else if (sketch.strokes.length < pad.most_strokes) sketch.strokes.push({ points, name });
    else notify(`A sketch holds at most ${pad.most_strokes} marks or curves.`);
  });
}

/**
 * @param {Plot} plot
 * @param {Point[]} pixels
 */
function addPixels(plot, pixels) {
  const locate = plot.view()?.locate;
  if (!locate) return;
  const [origin, next] = [locate(0, 0), locate(1, 1)];
  /** @param {Point} pixel */
  const located = (pixel) => {
    const [x, y] = locate(...pixel).map((value, i) => rounded(value, next[i] - origin[i]));
    return /** @type {Point} */ ([x, scene.now().sketch.task === "bifurcations" ? 0 : y]);
  };
  add(plot, pixels.map(located));
}

/**
 * @param {Plot} plot
 * @param {SVGSVGElement} surface
 * @param {PointerEvent} down
 */
function draw(plot, surface, down) {
  const view = plot.view();
  if (down.button !== 0 || !down.isPrimary || !view || !padOf(plot)) return;
  const corner = surface.getBoundingClientRect();
  const [left, top, width, height] = view.box;
  /** @type {(event: PointerEvent) => Point} */
  const pixelOf = ({ clientX, clientY }) => [
    Math.min(Math.max(clientX - corner.left, left), left + width),
    Math.min(Math.max(clientY - corner.top, top), top + height),
  ];
  if (distance(pixelOf(down), [down.clientX - corner.left, down.clientY - corner.top]) > SAME_MARK_PX) return;
  const [pixels, release] = [[pixelOf(down)], new AbortController()];
  const ink = surface.appendChild(document.createElementNS(SVG, "polyline"));
  ink.classList.add("wet");
  /** @param {PointerEvent} event */
  const follow = (event) => {
    if (event.type === "pointermove" && event.pointerId === down.pointerId) {
      pixels.push(pixelOf(event));
      return isCurve() && ink.setAttribute("points", pixels.join(" "));
    }
    if (event.type === "pointermove") return;
    release.abort();
    ink.classList.remove("wet");
    // A second finger makes it a pinch.
    const isWhole = event.type === "pointerup" && padOf(plot);
    const isLong = pixels.some((pixel) => distance(pixel, pixels[0]) > SHORTEST_CURVE_PX);
    if (!isWhole || !isLong) ink.remove();
    if (!isWhole) return;
    if (!isCurve()) addPixels(plot, [pixelOf(event)]);
    else if (isLong) addPixels(plot, thinned(pixels, BETWEEN_POINTS_PX, padOf(plot).most_points));
    else notify("Drag to draw a curve.");
  };
  for (const name of /** @type {const} */ (["pointermove", "pointerup", "pointercancel", "pointerdown"])) {
    window.addEventListener(name, follow, { signal: release.signal, capture: true });
  }
  down.preventDefault();
}

on("plotborn", (/** @type {Plot} */ plot) => {
  const surface = plot.holder.appendChild(document.createElementNS(SVG, "svg"));
  surface.classList.add("pad");
  surface.setAttribute("aria-hidden", "true");
  surface.addEventListener("pointerdown", (event) => draw(plot, surface, event));
});

on("plotdrawn", (/** @type {Plot} */ plot) => {
  plot.holder.classList.toggle("sketching", Boolean(plot.figure.layout.meta.pad));
  plot.holder.querySelectorAll(".pad :not(.wet)").forEach((dry) => dry.remove());
});

const sketched = () => plots.visible().find(padOf);

/** @param {KeyboardEvent} event */
function markCentre(event) {
  const plot = sketched();
  const box = plot?.view()?.box;
  if (event.key !== "Enter" || !plot || !box || event.target !== plot.holder) return;
  event.stopPropagation();
  if (!isCurve()) addPixels(plot, [[box[0] + box[2] / 2, box[1] + box[3] / 2]]);
}
document.addEventListener("keydown", markCentre, true);

/**
 * A sketch that was left on another tab is taken up again.
 * @param {string} task
 */
function start(task) {
  const now = scene.now();
  const begun = withSketch({ ...now, revealed: { ...now.revealed, task: false } }, task);
  const isLeft = now.sketch?.task === task && now.tab !== begun.tab;
  scene.replace(isLeft ? { ...begun, sketch: now.sketch } : begun, { kind: null });
}

Object.assign(actions, {
  "start-sketch": start,
  "choose-sketch": (/** @type {{value: string}} */ picked) => start(picked.value),
  "close-sketch": () => scene.edit((next) => Object.assign(next, { sketch: null, revealed: { ...next.revealed, task: true } })),
  "undo-stroke": () => scene.edit(({ sketch }) => sketch.strokes.pop()),
  "mark-cursor": () => {
    const [plot, { parameters, diagram }] = [sketched(), scene.now()];
    if (plot) add(plot, [[parameters[diagram.vary[0].name], 0]]);
  },
});
