/* Exercises and lessons as parts of a scene. components/scene.py defines them. */

/** @import { Scene } from "../classic.mjs" */
/** @typedef {"scene" | "exercise" | "lesson"} Subject what a link holds */

export const OWN_LESSON = "@own";

export const blankExercise = () => ({ title: "", instructions: "", solution: "", task: null, hidden: {}, omitted: {}, fixed: {} });
export const blankLesson = () => ({ version: 1, title: "", summary: "", source: "", steps: [] });

/**
 * The scene with an empty sketch, on the plot that the task needs.
 * @param {Scene} scene
 * @param {string} task
 * @returns {Scene}
 */
export function withSketch(scene, task) {
  const sketch = { task, axes: [], strokes: [], pen: 0, checked: false };
  const view = { ...scene.view, main: null };
  if (task !== "bifurcations") return { ...scene, sketch, tab: "explore", view: { ...view, space: false } };
  const old = scene.diagram;
  const isPlain = !old || (old.vary.length < 2 && old.show !== "orbits");
  const diagram = isPlain ? old : { ...old, plan: null, vary: old.vary.slice(0, 1), show: "extremes", zoom: null };
  return { ...scene, sketch, tab: "bifurcations", view, diagram };
}

/**
 * The scene alone, as a student first meets it.
 * @param {Scene} scene
 * @returns {Scene}
 */
export function unsolved(scene) {
  const alone = { ...scene, lesson: null, own_lesson: null, revealed: {}, sketch: null };
  const task = scene.exercise?.task;
  return task ? withSketch(alone, task) : alone;
}

/**
 * @param {Scene} scene
 * @returns {Subject[]}
 */
export function subjectsOf(scene) {
  const has = { scene: true, exercise: scene.exercise, lesson: scene.own_lesson?.steps.length };
  return /** @type {Subject[]} */ (Object.keys(has)).filter((subject) => has[subject]);
}

/**
 * A lesson goes along only with a link to it, or to one of its steps.
 * @param {Scene} scene
 * @param {Subject} subject
 * @returns {Scene}
 */
export function asShared(scene, subject) {
  const { own_lesson, lesson } = scene;
  if (subject === "exercise") return unsolved(scene);
  if (subject === "lesson") return { ...own_lesson.steps[0], own_lesson, lesson: { id: OWN_LESSON, step: 0 } };
  return lesson?.id === OWN_LESSON ? scene : { ...scene, own_lesson: null };
}
