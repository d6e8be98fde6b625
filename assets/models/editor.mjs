/* What the editor keeps true: its text has the sliders' values, a mistake stays in sight, and Discard goes back. */
import { actions, notify, scene, server } from "../classic.mjs";
import { on } from "../events.mjs";

/** @import { Scene } from "../classic.mjs" */

/** After these commands the text and the sliders agree, and the server has said whether the text has a mistake. */
const READ_THE_TEXT = ["apply-text", "apply-cure", "close-editor", "open-editor", "open-address", "open-kept", "open-file", "new-model"];

/** @type {Scene | null} */
let beforeEditing = null;
/** @type {Set<string>} */
const moved = new Set();
/** @type {{place: string} | null} */
let mistake = null;

/** @param {{place: string} | null} latest */
function showMistake(latest) {
  mistake = latest;
  document.body.dataset.mistake = mistake?.place ?? "";
  scene.announce("mistake", mistake);
}

on("reply", (reply) => {
  const stays = mistake?.place === "editor" && scene.now().draft !== null && !READ_THE_TEXT.includes(reply.command);
  if (reply.mistake || reply.changes) showMistake(reply.mistake ?? (stays ? mistake : null));
});

on("scenechange", (/** @type {{before: Scene | null, kind: string}} */ { before, kind }) => {
  const now = scene.now();
  if (now.draft === null) {
    beforeEditing = null;
    moved.clear();
    if (mistake?.place === "editor") showMistake(null);
    return;
  }
  if (["open-editor", "new-model"].includes(kind) || (kind === "open-file" && now.model === before?.model)) beforeEditing = before;
  else if (!beforeEditing || kind === "open-kept") beforeEditing = now;
  if (!before || READ_THE_TEXT.includes(kind)) return;
  for (const [name, value] of Object.entries(now.parameters)) if (value !== before.parameters[name]) moved.add(name);
});

on("scenerest", ({ kind }) => {
  if (moved.size) server.command("write-values", [...moved]);
  moved.clear();
  // The example is selected, so that typing or pasting replaces it.
  if (kind === "new-model") setTimeout(selectText, 20);
});

function selectText() {
  const box = /** @type {HTMLTextAreaElement} */ (document.getElementById("model-text"));
  box.focus();
  box.select();
}

Object.assign(actions, {
  "discard-edit": () => {
    const now = scene.now();
    const { own_lesson, exercise } = now;
    const restored = { ...(beforeEditing ?? now), draft: null, own_lesson, ...(exercise && { exercise }) };
    scene.replace(restored, { kind: "discard-edit" });
    notify("The edit is discarded.", { label: "Undo", action: "open-kept", argument: now });
  },
});
