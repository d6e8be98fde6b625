/* Writing an exercise, and what it leaves out of the page. components/panels/exercise.py has its form. */
import { button } from "../buttons.mjs";
import { act, actions, components, element, scene, useValue } from "../classic.mjs";
import { on } from "../events.mjs";
import { Prose } from "./prose.mjs";
import { blankExercise, withSketch } from "./stored.mjs";

function Solution() {
  const read = () => ({ exists: Boolean(scene.now().exercise?.solution), shown: scene.now().revealed.solution });
  const { exists, shown } = useValue(read, "scenechange");
  if (!exists) return null;
  if (!shown) return button("Reveal the solution", "set", [["revealed", "solution"], true]);
  return element("p", null, element("b", null, "Solution: "), element(Prose, { path: ["exercise", "solution"] }));
}

on("scenechange", () => {
  const omitted = scene.now().exercise?.omitted ?? {};
  document.body.dataset.omitted = Object.keys(omitted).filter((control) => omitted[control]).join(" ");
});

components.Solution = Solution;
Object.assign(actions, {
  "new-exercise": () => {
    // The one before stays among the recent work.
    if (scene.now().exercise) scene.replace({ ...scene.now(), exercise: blankExercise(), sketch: null, lesson: null }, { kind: "new-exercise" });
    act("write-exercise");
  },
  "write-exercise": () => {
    scene.edit((next) => {
      // A guided lesson has words of its own, which an exercise replaces.
      if (!next.exercise) Object.assign(next, { exercise: blankExercise(), lesson: next.own_lesson ? next.lesson : null });
      next.revealed = {};
    });
    act("open-dialog", "exercise");
  },
  /** @param {{value: string}} picked */
  "set-task": ({ value }) =>
    scene.edit((next) => {
      next.exercise.task = value.startsWith("@") ? null : value;
      Object.assign(next, next.exercise.task ? withSketch(next, value) : { sketch: null });
    }),
  "leave-lesson": () =>
    scene.edit((next) => Object.assign(next, { lesson: null, exercise: null, revealed: {}, sketch: null }), { kind: "leave-lesson" }),
});
