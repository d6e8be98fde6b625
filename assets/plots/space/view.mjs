/* The 3D view. A figure with a `scene` in its layout is projected here, and Plotly draws the result as a plane in pixels.
 * So it has the plane's marks, dashes and arrowheads, needs no WebGL, and exports as vectors.
 */
import { figures, painter, plots, scene } from "../../classic.mjs";
import { on } from "../../events.mjs";
import { fittedBounds, lettering, walls } from "./axes.mjs";
import { clamp, projection } from "./camera.mjs";
import { pixelOf, projected, toBox } from "./traces.mjs";

/** @typedef {import("./traces.mjs").Trace} Trace */
/** @typedef {import("../../classic.mjs").Plot} Plot */
/**
 * All that decides where a point is drawn.
 * @typedef {object} Space
 * @property {import("./camera.mjs").Camera} camera
 * @property {import("./axes.mjs").Axis[]} axes
 * @property {import("./camera.mjs").Bounds} bounds
 * @property {number} scale
 */

const FULL_MARKS_FROM_PX = 260; // in a smaller box they would hide the orbits

/** @type {(plot: Plot) => Space | undefined} */
export const spaceOf = (plot) => plot.graph.layout?.meta?.space;

/** @param {Space} space */
export const rangesOf = (space) => space.axes.map((axis) => axis.range);

/** @type {(space: Space, data: Trace[]) => {data: Trace[], labels: import("./axes.mjs").Label[]}} */
export function drawing(space, data) {
  const view = projection(space.camera, space.bounds);
  const { ticks, labels } = lettering(view, space.axes, space.scale);
  const traces = data.filter((trace) => trace.z).map((trace) => projected(trace, view, rangesOf(space)));
  const [left, bottom, right, top] = space.bounds;
  const shrink = clamp(Math.min(right - left, top - bottom) / (space.scale * FULL_MARKS_FROM_PX), 0.65, 1);
  for (const trace of traces.filter(({ marker }) => marker)) {
    const { size, line } = trace.marker;
    trace.marker = { ...trace.marker, size: shrink * size, line: { ...line, width: shrink * line.width } };
  }
  return { data: [...walls(view, ticks), ...traces], labels };
}

/* Plotly reads some HTML in its labels, and a canvas reads none. */
/** @param {string} text */
const unescaped = (text) => text.replaceAll("&lt;", "<").replaceAll("&gt;", ">").replaceAll("&amp;", "&");
/** @param {string} text */
const escaped = (text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");

/** @type {(figure: Plot["figure"], look: {scale: number}, size: number[]) => Plot["figure"]} */
function flattened(figure, { scale }, size) {
  const { scene: box, ...layout } = figure.layout;
  if (!box) return figure;
  const axes = [box.xaxis, box.yaxis, box.zaxis].map(({ range, tickprefix, title }) => ({
    range,
    log: Boolean(tickprefix),
    title: unescaped(title.text),
    colour: title.font.color,
  }));
  const camera = scene.now().view.camera ?? box.camera;
  const space = { camera, axes, scale, bounds: fittedBounds(camera, axes, size, scale) };
  const { data, labels } = drawing(space, figure.data);
  const annotations = labels.map(({ text, at: [x, y], size: height, angle, colour }) => ({
    text: escaped(text),
    x,
    y,
    xanchor: "center",
    yanchor: "middle",
    textangle: (-180 * angle) / Math.PI,
    showarrow: false,
    font: { size: height / scale, color: colour },
  }));
  const [xaxis, yaxis] = size.map((pixels) => ({ range: [0, pixels], visible: false, fixedrange: true }));
  const all = [...(layout.annotations ?? []), ...annotations];
  return { ...figure, data, layout: { ...layout, xaxis, yaxis, annotations: all, meta: { ...layout.meta, space } } };
}

figures.preparations.push(flattened);

/** A drawn 3D view's projection, given that of the plane that it is drawn on. @type {(space: Space, plane: any) => object} */
painter.inSpace = (space, plane) => {
  const view = projection(space.camera, space.bounds);
  return {
    box: plane.box,
    axes: space.axes,
    plane,
    /** @param {number[]} point */
    place: (...point) => plane.place(...pixelOf(view, toBox(point, rangesOf(space)))),
    /** @param {Trace[]} data */
    flatten: (data) => drawing(space, data).data,
  };
};

// The server is not asked about the camera, so no new figure comes when it moves.
on("scenechange", ({ before }) => {
  if (JSON.stringify(before?.view.camera) !== JSON.stringify(scene.now().view.camera)) {
    plots.visible().filter((plot) => plot.figure.layout.scene).forEach(plots.draw);
  }
});
on("plotdrawn", (plot) => plot.holder.classList.toggle("space", Boolean(spaceOf(plot))));
