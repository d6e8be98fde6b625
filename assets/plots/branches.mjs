/* What can be decided about a diagram only from all its slices together, or from all the variants. */
import { components, element, figures, jobs, plots, rasters, useValue } from "../classic.mjs";
import { on } from "../events.mjs";
import { cascadeOf, leaveGap } from "./cascade.mjs";

/** @typedef {import("../classic.mjs").Plot["figure"]} Figure */

const FEW_POINTS = 6; // of a cascade in sight, which can all be labelled

/**
 * Orbits are worth laying under the branches only where they may find an attractor that no branch shows.
 * @param {{slices: Record<string, any>[], request: any}} branches a finished job
 */
function needOrbits({ slices, request }) {
  const doubles = slices.some((slice) => slice.notes?.some((/** @type {{code: string}} */ note) => note.code === "PD"));
  return doubles || leaveGap(slices.flatMap((slice) => slice.stable ?? []), request.vary[0].range);
}

/** In a cascade minor unstable branches fade, and only the outermost doublings keep their labels. @type {(figure: Figure) => Figure} */
function withCascadeFaded(figure) {
  const notes = figure.data.flatMap((trace) => trace.meta?.note ?? []);
  if (!cascadeOf(notes).length) return figure;
  const [low, high] = figure.layout.xaxis.range;
  const inSight = cascadeOf(notes).filter(({ order }) => order >= low && order <= high);
  const inner = new Set(inSight.length > FEW_POINTS ? inSight.slice(1, -1) : []);
  const data = figure.data.map((trace) => {
    if (trace.meta?.faded) return { ...trace, opacity: trace.meta.faded, line: { ...trace.line, width: 1.2, dash: "5px,4px" } };
    if (!inner.has(trace.meta?.note)) return trace;
    const marker = { ...trace.marker, size: 4, line: { ...trace.marker.line, width: 0.8 } };
    return { ...trace, mode: "markers", opacity: 0.6, marker, meta: {} };
  });
  return { ...figure, data };
}

const sharing = () => plots.visible().filter((plot) => plot.figure.layout.meta.shares_height);

/** Diagrams side by side get one vertical range. @type {(figure: Figure) => Figure} */
function withSharedHeight(figure) {
  const { meta, yaxis } = figure.layout;
  if (!meta.shares_height || yaxis.range) return figure;
  const heights = sharing().flatMap((plot) => {
    const { data, dots } = jobs.merged(plot.figure);
    return [...data.map(({ y }) => y), ...dots.map(({ y }) => (yaxis.tickprefix ? y.map(Math.log10) : y))];
  });
  const range = rasters.extent(yaxis.rangemode === "tozero" ? [...heights, [0]] : heights);
  return { ...figure, layout: { ...figure.layout, yaxis: { ...yaxis, range } } };
}

/** The key to the orbit diagram, once there is one under the branches. */
function OrbitKey() {
  const shown = useValue(() => jobs.found("dots").length > 0, "jobprogress");
  return shown ? element("span", { className: "labelled" }, element("span", { className: "dots-swatch" }), "peaks of an orbit") : null;
}

jobs.needOrbits = needOrbits;
figures.preparations.push(withCascadeFaded, withSharedHeight);
on("jobprogress", () => sharing().forEach(plots.draw));
Object.assign(components, { OrbitKey });
