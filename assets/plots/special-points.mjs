/* The list of a diagram's special points, in which a period-doubling cascade takes one row. */
import { act, components, element, jobs, scene, useValue } from "../classic.mjs";
import { cascadeOf } from "./cascade.mjs";

/** @typedef {import("./cascade.mjs").Note & {title: string, sentence: string, setting: string, values: unknown}} Note */

/** @type {(note: Note, key: number) => unknown} */
function pointRow({ code, title, sentence, values }, key) {
  const link = { type: "button", className: "link", title: "Move the sliders here", onClick: () => act("set-values", values) };
  const words = element("div", null, element("button", link, title), sentence && element("p", null, sentence));
  return element("li", { key }, element("b", { className: "code" }, code), words);
}

/** Each sentence is said once. @param {Note[]} cascade */
function cascadeRow(cascade) {
  const doublings = cascade.filter(({ code }) => code === "PD").length;
  const others = cascade.length - doublings;
  const counted = `${doublings} doublings${others ? ` and ${others} other ${others > 1 ? "points" : "point"} of cycles` : ""}`;
  const last = cascade[cascade.length - 1].setting.split(" = ").pop();
  const summary = element(
    "summary",
    null,
    element("b", null, `Period-doubling cascade: ${cascade[0].setting} to ${last}`),
    element("p", null, `The period doubles again and again, a common route to chaos. It has ${counted} here.`),
  );
  const brief = cascade.map((note, i) => (cascade.findIndex(({ code }) => code === note.code) < i ? { ...note, sentence: "" } : note));
  const details = element("details", { className: "cascade" }, summary, element("ul", null, brief.map(pointRow)));
  return element("li", { key: "cascade" }, element("b", { className: "code" }, "PD"), details);
}

function SpecialPoints() {
  /** @returns {Note[]} */
  const inSight = () => {
    const [low, high] = scene.get(["diagram", "zoom", 0]) ?? [];
    return jobs.found("notes").filter(({ order }) => !(order < low || order > high));
  };
  const notes = useValue(inSight, "jobprogress", "scenechange").sort((a, b) => a.order - b.order);
  const cascade = cascadeOf(notes);
  const rows = notes.map((note, i) => (note === cascade[0] ? cascadeRow(cascade) : !cascade.includes(note) && pointRow(note, i)));
  return element("ul", { className: "special-points" }, rows);
}

Object.assign(components, { SpecialPoints });
