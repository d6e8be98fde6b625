/* Words with mathematics in them, and the box in which they are written. */
import { components, element, React, scene, useValue } from "../classic.mjs";
import { refusedCommand, stretches } from "./tex.mjs";

/** @import { Path } from "../classic.mjs" */

/** @returns {{tex2svg?: (tex: string, options: object) => HTMLElement}} */
const mathJax = () => /** @type {any} */ (window).MathJax ?? {};

/**
 * @param {string} tex
 * @param {boolean} display
 * @returns {HTMLElement | string} the formula, or why it is left as typed
 */
function typeset(tex, display) {
  const refused = refusedCommand(tex);
  if (refused) return `${refused} is not available here.`;
  try {
    const formula = mathJax().tex2svg?.(tex, { display });
    return formula?.querySelector("[data-mjx-error]")?.getAttribute("data-mjx-error") ?? formula ?? "";
  } catch {
    return "This formula cannot be typeset.";
  }
}

/** @param {{text: string, tex: string, display: boolean}} props */
function Formula({ text, tex, display }) {
  const holder = React.useRef(/** @type {HTMLElement | null} */ (null));
  const [problem, setProblem] = React.useState("");
  const loaded = useValue(() => Boolean(mathJax().tex2svg), "scriptloaded");
  React.useEffect(() => {
    const formula = typeset(tex, display);
    holder.current?.replaceChildren(typeof formula === "string" ? text : formula);
    setProblem(typeof formula === "string" ? formula : "");
  }, [text, loaded]);
  return element("span", { ref: holder, className: problem ? "formula refused" : "formula", "data-problem": problem, title: problem });
}

/** @param {{text?: string, path?: Path}} props the words, or where the scene has them */
export function Prose({ text, path }) {
  const words = useValue(() => path && scene.get(path), "scenechange") ?? text ?? "";
  const parts = stretches(words).map((part, key) => (part.tex ? element(Formula, { ...part, key }) : part.text));
  return element("span", { className: "prose" }, parts);
}

/** @param {{path: Path, [prop: string]: unknown}} props */
export function ProseBox({ path, rows, maxLength, placeholder }) {
  const value = useValue(() => scene.get(path) ?? "", "scenechange");
  /** @param {{target: HTMLTextAreaElement}} event */
  const onChange = ({ target }) => scene.set(path, target.value);
  const hasFormula = stretches(value).some((part) => part.tex);
  return element(
    React.Fragment,
    null,
    element("textarea", { className: "words-box", value, onChange, rows, maxLength, placeholder }),
    hasFormula && element("span", { className: "preview", "aria-hidden": true }, element(Prose, { path })),
  );
}

Object.assign(components, { Prose, ProseBox });
