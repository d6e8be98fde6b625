/* Keeping the user's recent work in this browser. */
import { actions, notify, scene } from "../classic.mjs";
import { on } from "../events.mjs";
import { identity, ownScene, withKept } from "./work.mjs";

/** @import { Kept } from "./work.mjs" */

const KEY = "nullcline-recent";
const VERSION = 1;
/** After these commands the scene is another piece of work, and no edit of the one before. */
const OPENINGS = ["open-address", "open-model", "open-file", "open-kept", "open-step", "new-model", "new-exercise"];

/** All there is in a frame that may store nothing. @type {Kept[]} */
let inMemory = [];
/** @type {Record<"scene" | "lesson", Kept["stored"] | null>} */
let before = { scene: null, lesson: null };
let isWritten = false;

/** @returns {{version: number, list: Kept[]} | null} */
function stored() {
  try {
    return JSON.parse(localStorage.getItem(KEY) ?? "null");
  } catch {
    return null;
  }
}

/** Read afresh each time, since other tabs write it too. */
export function recent() {
  const all = stored();
  return all?.version === VERSION && Array.isArray(all.list) ? all.list.filter((kept) => kept?.stored) : inMemory;
}

/** @param {Kept[]} list */
function store(list) {
  inMemory = list;
  if ((stored()?.version ?? VERSION) > VERSION) return;
  for (let count = list.length; count >= Math.min(list.length, 1); count--) {
    try {
      return localStorage.setItem(KEY, JSON.stringify({ version: VERSION, list: list.slice(0, count) }));
    } catch {
      // It is full, or forbidden. The oldest goes first.
    }
  }
}

on("scenechange", ({ kind }) => {
  if (OPENINGS.includes(kind)) [before, isWritten] = [{ scene: null, lesson: null }, false];
  if (kind === "draft" || kind?.startsWith("exercise.")) isWritten = true;
});

on("scenerest", ({ kind }) => {
  const isExample = kind === "new-model";
  const now = { lesson: scene.now().own_lesson, scene: isExample ? null : ownScene(scene.now(), isWritten) };
  for (const part of /** @type {const} */ (["lesson", "scene"])) {
    const isNew = now[part] && JSON.stringify(now[part]) !== JSON.stringify(before[part]);
    if (isNew) store(withKept(recent(), { time: Date.now(), stored: now[part] }, before[part]));
  }
  before = now;
});

Object.assign(actions, {
  "forget-kept": (/** @type {Kept} */ kept) => {
    store(recent().filter((other) => identity(other.stored) !== identity(kept.stored)));
    notify("It is removed from your recent work.", { label: "Undo", action: "keep-again", argument: kept });
    scene.announce("recentchange");
  },
  "keep-again": (/** @type {Kept} */ kept) => {
    store(withKept(recent(), kept, null));
    notify(null);
  },
});
