/* What the check of a sketch says, line by line and in sum. */
import { components, element, jobs, plots, scene, useValue } from "../classic.mjs";
import { checkValues } from "./values.mjs";

/** @import { Line } from "./values.mjs" */

const SIGNS = { right: "✓", wrong: "✗", missed: "□", unjudged: "?" };

/** @returns {Line[] | null} null until the truth is known */
function lines() {
  const { sketch, diagram } = scene.now();
  const metas = plots.visible().map((plot) => plot.figure.layout.meta);
  if (!sketch?.checked || metas.some((meta) => meta.pad)) return null;
  if (sketch.task !== "bifurcations") return metas.find((meta) => meta.verdict)?.verdict ?? null;
  const wanted = jobs.wanted();
  if (!diagram?.vary.length || !wanted.length || !wanted.every((job) => job.done || job.cancelled)) return null;
  const marks = sketch.strokes.map((/** @type {{points: number[][]}} */ stroke) => stroke.points[0][0]);
  const isWhole = wanted.every((job) => job.done) && !jobs.found("warnings").length;
  return checkValues(marks, jobs.found("notes"), diagram.zoom?.[0] ?? diagram.vary[0].range, isWhole);
}

const useLines = () => useValue(lines, "plotdrawn", "jobprogress", "scenechange");

function Score() {
  const all = useLines();
  const counts = Object.keys(SIGNS).map((status) => ({ status, count: all?.filter((line) => line[0] === status).length }));
  const words = counts.filter(({ count }) => count).map(({ status, count }) => `${count} ${status.replace("unjudged", "not judged")}`);
  const score = all?.every(([status]) => status === "right") ? "All right." : `${words.join(", ")}.`;
  return element("b", { role: "status", className: "score" }, all ? score : "Checking…");
}

function Verdict() {
  const item = (/** @type {Line} */ [status, text], /** @type {number} */ key) =>
    element("li", { key, className: status }, element("b", { "aria-hidden": true }, SIGNS[status]), text);
  return element("ul", { className: "verdict", tabIndex: 0, "aria-label": "What was right and what was missed" }, useLines()?.map(item));
}

Object.assign(components, { Score, Verdict });
