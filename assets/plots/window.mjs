/* A window whose ends the user has typed is no longer widened to hold the orbits: see components/framing.py. */
import { scene } from "../classic.mjs";
import { on } from "../events.mjs";

on("scenechange", ({ kind }) => {
  if (/^view\.(log_)?window\./.test(kind)) queueMicrotask(() => scene.set(["view", "fitted"], false, { kind }));
});
