/* Stringing scenes into a lesson of one's own. */
import { button } from "../buttons.mjs";
import { act, actions, components, element, files, notify, scene, useValue } from "../classic.mjs";
import { Prose, ProseBox } from "./prose.mjs";
import { blankLesson, OWN_LESSON, unsolved } from "./stored.mjs";

/** @import { Scene } from "../classic.mjs" */

/** Of the limit on a file. A scene file holds the lesson and one scene more. */
const SHARE_OF_A_FILE = 0.75;
let limits = { steps: 0, bytes: 0, title: 0 };

/** @param {object} lesson */
const asFile = (lesson) => new Blob([JSON.stringify(lesson, null, 1)]);

/** @param {Scene} step */
const titleOf = (step) => step.exercise?.title || step.own?.title || step.model;

/** @param {number | null} [index] of the step to replace */
function saveStep(index) {
  const now = scene.now();
  const lesson = structuredClone(now.own_lesson ?? blankLesson());
  lesson.steps[index ?? lesson.steps.length] = unsolved(now);
  if (lesson.steps.length > limits.steps || asFile(lesson).size > SHARE_OF_A_FILE * limits.bytes) {
    act("close-dialog");
    return notify(`A lesson holds at most ${limits.steps} steps and ${Math.round((SHARE_OF_A_FILE * limits.bytes) / 1000)} kB. Begin another.`);
  }
  scene.set(["own_lesson"], lesson, { kind: null });
  act("open-dialog", "lessons");
}

/**
 * The step on show stays the same one.
 * @param {[from: number, to: number | null]} move with no `to`, the step is removed
 */
function moveStep([from, to]) {
  scene.edit((next) => {
    const { steps } = next.own_lesson;
    const shown = next.lesson?.id === OWN_LESSON && steps[next.lesson.step];
    const [moved] = steps.splice(from, 1);
    if (to !== null) steps.splice(to, 0, moved);
    if (shown) next.lesson = steps.includes(shown) ? { id: OWN_LESSON, step: steps.indexOf(shown) } : null;
    if (!steps.length) next.own_lesson = null;
  });
}

/**
 * @param {string} title
 * @param {number} i
 * @param {string[]} all
 */
function stepRow(title, i, all) {
  /** @type {(sign: string, label: string, to: number | null) => unknown} */
  const move = (sign, label, to) => button(sign, "move-step", [i, to], { label, className: "sign", disabled: to === -1 || to === all.length });
  return element(
    "li",
    { key: i, className: "heading" },
    button(element(Prose, { text: `${i + 1}. ${title}` }), "open-step", { id: OWN_LESSON, step: i }, { className: "link" }),
    button("Replace", "save-step", i, { title: `Put the scene on show in the place of step ${i + 1}` }),
    move("↑", `Move step ${i + 1} up`, i - 1),
    move("↓", `Move step ${i + 1} down`, i + 1),
    move("✕", `Remove step ${i + 1}`, null),
  );
}

/** @param {{limits: typeof limits}} props */
function OwnLesson(props) {
  limits = props.limits;
  const titles = useValue(() => scene.now()?.own_lesson?.steps.map(titleOf), "scenechange");
  if (!titles?.length) return null;
  /** @type {(part: string, label: string) => unknown} */
  const field = (part, label) =>
    element("label", null, element("small", null, label), element(ProseBox, { path: ["own_lesson", part], rows: 1, maxLength: limits.title }));
  return element(
    "div",
    { className: "own-lesson stack" },
    field("title", "Title of your lesson"),
    field("summary", "Summary"),
    field("source", "Source"),
    element("ol", null, titles.map(stepRow)),
    element(
      "div",
      { className: "button-row" },
      button("Link to the lesson", "share", "lesson", { className: "primary" }),
      button("Save the lesson to a file", "save-lesson"),
      button("Put it away", "set", [["own_lesson"], null], { title: "Begin another lesson. This one stays among your recent work, in the model menu" }),
    ),
  );
}

function saveLesson() {
  const lesson = scene.now().own_lesson;
  const name = lesson.title.toLowerCase().match(/[\p{L}\p{N}]+/gu)?.join("-").slice(0, 60) ?? "lesson";
  files.save(`${name}.json`, asFile(lesson));
}

components.OwnLesson = OwnLesson;
Object.assign(actions, { "save-step": saveStep, "move-step": moveStep, "save-lesson": saveLesson });
