/* The button that gives a plot the main place. place.css moves the panels. */
import { plots, scene } from "../classic.mjs";
import { on } from "../events.mjs";

/** @import { Plot } from "../classic.mjs" */

/** These have the main place of their tabs unless another plot has taken it. */
const FIRST = ["portrait", "diagram"];
const TABS = { "side-plot": "explore", "small-portrait": "bifurcations" };

/** @type {Map<string, HTMLButtonElement>} */
const buttons = new Map();

function update() {
  const { view, tab, compare, exercise } = scene.now();
  const isShown = (TABS[/** @type {keyof TABS} */ (view.main)] ?? "compare") === tab && plots.chosen().some(({ id }) => id === view.main);
  const isLeftOut = tab === "compare" ? ["fits", "residuals"].includes(view.main) && !compare.feeding : exercise?.omitted.side;
  const main = isShown && !isLeftOut ? view.main : "";
  document.body.dataset.main = main;
  for (const [id, button] of buttons) {
    const label = id === main ? "Make this plot small again" : "Give this plot the main place";
    Object.assign(button, { textContent: id === main ? "⤡" : "⤢", title: label, hidden: FIRST.includes(id) && !main });
    button.setAttribute("aria-label", label);
  }
}

on("plotborn", (/** @type {Plot} */ { id, holder }) => {
  const button = holder.appendChild(Object.assign(document.createElement("button"), { className: "main-place" }));
  button.onclick = () => scene.set(["view", "main"], FIRST.includes(id) || scene.now().view.main === id ? null : id, { kind: null });
  buttons.set(id, button);
  update();
});
on("scenechange", update);
on("plotschosen", update);
