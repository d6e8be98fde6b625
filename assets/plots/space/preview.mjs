/* The 3D view while it is turned or zoomed: painted on a canvas over the plot, since Plotly redraws too slowly. */
import { figures, painter } from "../../classic.mjs";
import { drawing } from "./view.mjs";

/** @typedef {import("./view.mjs").Space} Space */

const MOST_POINTS = 30000;

/** @param {import("./traces.mjs").Trace[]} data */
function thinned(data) {
  const every = Math.ceil(data.reduce((sum, trace) => sum + trace.x.length, 0) / MOST_POINTS);
  /** @param {Float32Array} values */
  const some = (values) => values.filter((value, i) => i % every === 0 || Number.isNaN(value));
  return data.map((trace) => (every > 1 && trace.meta?.seed !== undefined ? { ...trace, x: some(trace.x), y: some(trace.y), z: some(trace.z) } : trace));
}

/** @param {import("../../classic.mjs").Plot} plot */
export function startPreview(plot) {
  const canvas = plot.holder.appendChild(document.createElement("canvas"));
  const [data, look, { plane }] = [thinned(plot.figure.data), figures.lookOf(plot.holder), painter.projection(plot.graph)];
  let request = 0;

  /** @param {Space} space */
  function paint(space) {
    const drawn = drawing(space, data);
    const pen = painter.paint(canvas, plane, drawn.data, look);
    Object.assign(pen, { globalAlpha: 1, textAlign: "center", textBaseline: "middle" });
    for (const { text, at, size, angle, colour } of drawn.labels) {
      pen.save();
      Object.assign(pen, { font: `${size}px ${look.font}`, fillStyle: look.colour(colour) });
      pen.translate(...plane.place(...at));
      pen.rotate(-angle);
      pen.fillText(text, 0, 0);
      pen.restore();
    }
    Object.assign(pen, { globalCompositeOperation: "destination-over", fillStyle: look.colour("--paper") });
    pen.fillRect(...plane.box);
  }

  return {
    /** @param {Space} space */
    show(space) {
      cancelAnimationFrame(request);
      request = requestAnimationFrame(() => paint(space));
    },
    remove() {
      cancelAnimationFrame(request);
      canvas.remove();
    },
  };
}
