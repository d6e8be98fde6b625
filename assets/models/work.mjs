/* Which scenes are the user's own work, and the list of the recent ones. */

/** @import { Scene } from "../classic.mjs" */
/** @typedef {{time: number, stored: Record<string, any>}} Kept a scene or a lesson, as a file would hold it */

export const MOST_KEPT = 40;

/**
 * The scene, if it holds words or equations that no menu could bring back.
 * @param {Scene} scene
 * @param {boolean} isWritten whether the user has typed in it since it was opened
 */
export function ownScene(scene, isWritten) {
  const hasWords = ["title", "instructions", "solution"].some((part) => scene.exercise?.[part]);
  const isOwn = scene.lesson ? isWritten : scene.own || hasWords || (isWritten && scene.draft !== null);
  return isOwn ? { ...scene, lesson: null, own_lesson: null } : null;
}

/**
 * What two kept things must share to be the same work. Values, seeds and the view are not part of it.
 * @param {Kept["stored"]} stored
 */
export function identity(stored) {
  if (stored.steps) return JSON.stringify(stored);
  const { title, instructions, solution } = stored.exercise ?? {};
  return JSON.stringify([stored.model, (stored.draft ?? stored.own?.equations)?.trim(), title, instructions, solution]);
}

/**
 * Whether the later is the earlier one, edited. Equations pasted over others are a new model.
 * @param {Kept["stored"]} earlier
 * @param {Kept["stored"]} later
 */
export function isEditOf(earlier, later) {
  if (earlier.steps) return later.steps.length >= earlier.steps.length; // a removed step can be had back
  if (!earlier.own) return true;
  if (earlier.exercise && !later.exercise) return false;
  /** @param {Kept["stored"]} stored */
  const rates = (stored) => (stored.own?.equations ?? "").replace(/#.*/g, "").trim();
  const [a, b] = [rates(earlier), rates(later)];
  const shortest = Math.min(a.length, b.length);
  let [head, tail] = [0, 0];
  while (head < shortest && a[head] === b[head]) head++;
  while (head + tail < shortest && a.at(-1 - tail) === b.at(-1 - tail)) tail++;
  return String(Object.keys(earlier.view.window)) === String(Object.keys(later.view.window)) && head + tail >= 0.6 * a.length;
}

/**
 * The list with this work at its head.
 * @param {Kept[]} list
 * @param {Kept} kept
 * @param {Kept["stored"] | null} before what it was made from, unless it has just been opened
 */
export function withKept(list, kept, before) {
  const replaced = [kept.stored, ...(before && isEditOf(before, kept.stored) ? [before] : [])].map(identity);
  return [kept, ...list.filter(({ stored }) => !replaced.includes(identity(stored)))].slice(0, MOST_KEPT);
}

/**
 * @param {Kept["stored"]} stored
 * @returns {{title: string, summary: string}}
 */
export function described(stored) {
  if (stored.steps) {
    return { title: stored.title || "Your lesson", summary: `A lesson of ${stored.steps.length} step${stored.steps.length > 1 ? "s" : ""}` };
  }
  const lines = (stored.draft ?? stored.own?.equations ?? "").replace(/#.*/g, "").split("\n");
  const summary = lines.map((/** @type {string} */ line) => line.trim()).filter(Boolean).join(";  ");
  return { title: stored.exercise?.title || stored.own?.title || stored.model, summary };
}
