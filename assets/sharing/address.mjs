/* The address bar holds the whole scene, after the #, which never reaches a server's URL limit. */
import { actions, scene, server } from "../classic.mjs";
import { on } from "../events.mjs";
import { isCompact } from "../layout/compact.mjs";
import { fragmentOf } from "./links.mjs";

const ONE_STEP_WITHIN_MS = 2000;
const RETRY_AFTER_MS = 1000;
/** These edits finish the one before, so Back does not stop at them. */
const FINISHING = ["open-address", "fill-tab", "write-values"];

/** @type {{kind: string | null, time: number}} */
let last = { kind: null, time: 0 };
/** @type {ReturnType<typeof setTimeout> | undefined} */
let retry;
let writing = Promise.resolve();

/** @param {string | null} kind */
function write(kind) {
  const value = scene.now();
  writing = writing.then(async () => {
    const hash = await fragmentOf(value);
    clearTimeout(retry);
    if (hash === location.hash) return;
    const continues = kind !== null && kind === last.kind && Date.now() - last.time < ONE_STEP_WITHIN_MS;
    const method = continues || FINISHING.includes(String(kind)) ? "replaceState" : "pushState";
    try {
      history[method](null, "", location.pathname + (isCompact ? "?compact" : "") + hash);
    } catch {
      // Browsers ration these writes: Safari throws, and the others ignore them.
    }
    if (hash === location.hash) last = { kind, time: Date.now() };
    else retry = setTimeout(write, RETRY_AFTER_MS, kind);
  });
}

function open() {
  clearTimeout(retry);
  const model = new URLSearchParams(location.search).get("model");
  server.command("open-address", { fragment: location.hash.slice(1), model });
}

on("scenerest", ({ kind }) => write(kind));
window.addEventListener("popstate", open);
actions["read-address"] = open;

/** Resolves once every edit so far has been offered to the address bar. */
export const written = () => writing;
