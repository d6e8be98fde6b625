/* The caption of an exported plot, as SVG that needs nothing else: words as text, and formulas as MathJax's outlines. */
import { flow } from "./flow.mjs";

/** `tex` comes from a syntax tree, and says what `text` says: see components/captions.py. @typedef {{text: string, tex?: string[], bold?: boolean}} Paragraph */
/** @typedef {import("./flow.mjs").Box & {draw(x: number, baseline: number, scale: number): Element}} Box */
/** @typedef {{font: string, colour(name: string): string}} Look */

const [TEXT_PX, EM_PX, LEADING_PX, BETWEEN_FORMULAS_PX] = [14, 16, 8, 26];
const UNITS_PER_EM = 1000; // of MathJax's viewBox

/** @type {(tag: string, attributes?: object, ...children: (Node | string)[]) => Element} */
export function svgElement(tag, attributes = {}, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, String(value));
  made.append(...children);
  return made;
}

/** Without what XML cannot hold. @param {string} text */
const printable = (text) => text.replace(/[\p{Cc}\p{Cs}\uFFFE\uFFFF]/gu, " ");

/** A box for each line of a text. @type {(paragraph: Paragraph, look: Look, width: number) => Box[]} */
function textBoxes({ text, bold }, look, width) {
  const pen = /** @type {CanvasRenderingContext2D} */ (document.createElement("canvas").getContext("2d"));
  const weight = bold ? 700 : 400;
  pen.font = `${weight} ${TEXT_PX}px ${look.font}`;
  /** @type {string[]} */
  const lines = [];
  for (const word of printable(text).match(/\S{1,80}/gu) ?? []) {
    const longer = `${lines.at(-1)} ${word}`;
    if (lines.length && pen.measureText(longer).width <= 0.95 * width) lines[lines.length - 1] = longer;
    else lines.push(word);
  }
  return lines.map((line) => ({
    width: Math.max(pen.measureText(line).width, width),
    ascent: 0.8 * TEXT_PX,
    descent: 0.2 * TEXT_PX,
    draw: (x, y, scale) => svgElement("text", { x, y, "font-size": TEXT_PX * scale, "font-weight": weight }, line),
  }));
}

/** Null if MathJax has not loaded, or cannot set it. @type {(tex: string) => Box | null} */
function formulaBox(tex) {
  /** @type {SVGSVGElement | undefined} */
  let formula;
  try {
    formula = /** @type {any} */ (window).MathJax.tex2svg(tex, { display: true }).querySelector("svg");
  } catch {
    return null;
  }
  const viewBox = formula?.getAttribute("viewBox");
  if (!formula || !viewBox || formula.querySelector("[data-mjx-error]")) return null;
  const [, top, width, height] = viewBox.split(" ").map((units) => (Number(units) * EM_PX) / UNITS_PER_EM);
  const parts = [...formula.childNodes];
  return {
    width,
    ascent: -top,
    descent: height + top,
    draw: (x, y, scale) => svgElement("g", { transform: `translate(${x} ${y}) scale(${(scale * EM_PX) / UNITS_PER_EM})` }, ...parts),
  };
}

/**
 * @param {Paragraph[]} paragraphs
 * @param {Look} look
 * @param {number} width
 */
export function typesetCaption(paragraphs, look, width) {
  const boxed = paragraphs.map((paragraph) => {
    const formulas = (paragraph.tex ?? []).flatMap((tex) => formulaBox(tex) ?? []);
    const whole = formulas.length > 0 && formulas.length === paragraph.tex?.length;
    return { boxes: whole ? formulas : textBoxes(paragraph, look, width), gap: BETWEEN_FORMULAS_PX };
  });
  const { placed, height } = flow(boxed, width, LEADING_PX);
  const spoken = svgElement("desc", {}, paragraphs.map(({ text }) => printable(text)).join("\n"));
  const style = { class: "caption", fill: look.colour("--ink"), color: look.colour("--ink"), "font-family": look.font };
  return { group: svgElement("g", style, spoken, ...placed.map(({ box, x, baseline, scale }) => box.draw(x, baseline, scale))), height };
}
