/* Saving a plot as a picture fit for a report: on white, with a legend at its side and a caption below. */
import { Plotly, actions, figures, files, jobs, notify, scene } from "../classic.mjs";
import { on } from "../events.mjs";
import { svgElement, typesetCaption } from "./caption.mjs";

/** @typedef {import("../classic.mjs").Plot} Plot */
/** @typedef {import("./caption.mjs").Paragraph} Paragraph */

const [WIDTH, HEIGHT, LETTER, INDENT, PNG_SCALE] = [800, 600, 7, 30, 2.5];

/** For the figures that have none of their own. @type {Paragraph[]} */
let sceneCaption = [];

/** The cursor of a diagram, which on the page is no part of the plot. */
function cursorShapes() {
  const { diagram, parameters } = scene.now();
  return diagram.vary.map((/** @type {{name: string}} */ { name }, /** @type {number} */ i) => {
    const [own, other, value] = ["xy"[i], "yx"[i], parameters[name]];
    const ends = { [`${own}0`]: value, [`${own}1`]: value, [`${other}0`]: 0, [`${other}1`]: 1, [`${other}ref`]: "paper" };
    return { type: "line", ...ends, line: { width: 1, dash: "dot" }, name: `${name} = ${value}`, showlegend: true };
  });
}

/** With a legend in place of the page's switches. @type {(plot: Plot, look: unknown, captioned: boolean) => Plot["figure"]} */
function withLegend(plot, look, captioned) {
  /** @type {Plot["figure"]} */
  const { data, layout } = figures.forPlotly(jobs.merged(plot.figure), look, WIDTH, HEIGHT);
  const named = new Set();
  for (const trace of data) trace.showlegend = Boolean(trace.name) && !named.has(trace.name) && Boolean(named.add(trace.name));
  /** @type {{name: string}[]} */
  const shapes = captioned && layout.meta.role === "diagram" ? cursorShapes() : [];
  const names = [...named, ...shapes.map((shape) => shape.name)];
  const beside = names.length ? 70 + LETTER * Math.max(...names.map((name) => name.length)) : 10;
  const { l, r, t, b } = layout.margin;
  const margin = { l: l + 20, r: r + beside, t: t + 10, b: b + 10, autoexpand: false };
  const legend = { x: 1.01, y: 1, traceorder: "normal" };
  return { data, layout: { ...layout, shapes, margin, legend, showlegend: true, width: WIDTH + 20 + beside, height: HEIGHT + 20 } };
}

/** @type {(plot: Plot, captioned: boolean) => Promise<{svg: string, width: number, height: number}>} */
async function picture(plot, captioned) {
  const look = figures.lookOf(document.getElementById("print-look"));
  const { data, layout } = withLegend(plot, look, captioned);
  const { width } = layout;
  const drawn = await Plotly.toImage({ data, layout, config: { typesetMath: false } }, { format: "svg", imageDataOnly: true, width, height: layout.height });
  const keys = [...new Set(data.flatMap((trace) => trace.meta?.key ?? []))].sort().join(".  ");
  const caption = typesetCaption([{ text: keys }, ...(captioned ? (layout.meta.caption ?? sceneCaption) : [])], look, width - 2 * INDENT);
  const height = Math.ceil(layout.height + caption.height + 10);
  const root = new DOMParser().parseFromString(drawn, "image/svg+xml").documentElement;
  for (const [name, value] of Object.entries({ height, viewBox: `0 0 ${width} ${height}` })) root.setAttribute(name, String(value));
  caption.group.setAttribute("transform", `translate(${INDENT} ${layout.height})`);
  root.prepend(svgElement("rect", { width, height, fill: look.colour("--paper") }));
  root.append(caption.group);
  return { svg: new XMLSerializer().serializeToString(root), width, height };
}

/** @type {(drawn: Awaited<ReturnType<typeof picture>>) => Promise<Blob | null>} */
async function asPng({ svg, width, height }) {
  const image = Object.assign(new Image(), { src: `data:image/svg+xml,${encodeURIComponent(svg)}` });
  await image.decode();
  const canvas = Object.assign(document.createElement("canvas"), { width: width * PNG_SCALE, height: height * PNG_SCALE });
  canvas.getContext("2d")?.drawImage(image, 0, 0, canvas.width, canvas.height);
  return new Promise((resolve) => canvas.toBlob(resolve));
}

/** @param {{plot: Plot, format: "svg" | "png", captioned: boolean}} request */
async function savePlot({ plot, format, captioned }) {
  const drawn = await picture(plot, captioned);
  const blob = format === "png" ? await asPng(drawn).catch(() => null) : new Blob([drawn.svg]);
  if (blob) files.save(`${plot.id}.${format}`, blob);
  else notify("This browser could not make the PNG. Save the plot as SVG instead.");
}

on("picture", ({ caption }) => (sceneCaption = caption));
Object.assign(actions, { "save-plot": savePlot });
