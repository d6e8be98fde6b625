/* The one copy of the scene. Controls edit it, and everything else listens. Dash loads scripts in
 * the order of their names, and this one must come first.
 *
 * "scenechange" fires on every edit. "scenerest" fires at once after a plain edit, and after a live one
 * (a drag, a click on the plot) only when no other has followed for a moment.
 */
const scene = (() => {
  const REST_AFTER_MS = 200;
  let current = null;
  let timer = null;

  const announce = (name, detail) => document.dispatchEvent(new CustomEvent(name, { detail }));

  /** `kind` names the edit, so that a run of like edits makes one step for the Back button. */
  function replace(next, { live = false, kind = null } = {}) {
    const before = current;
    current = next;
    clearTimeout(timer);
    announce("scenechange", { live, before, kind });
    if (live) timer = setTimeout(() => announce("scenerest", { kind }), REST_AFTER_MS);
    else announce("scenerest", { kind });
  }

  function edit(change, options) {
    if (!current) return;
    const next = structuredClone(current);
    change(next);
    if (JSON.stringify(next) !== JSON.stringify(current)) replace(next, options);
  }

  const at = (root, path) => path.reduce((part, key) => part?.[key], root);

  function set(path, value, options) {
    const change = (next) => {
      const parent = at(next, path.slice(0, -1));
      if (parent) parent[path.at(-1)] = value;
      // A zoom belongs to one diagram, shown in one way.
      if (path[0] === "diagram" && path[1] !== "zoom" && next.diagram) next.diagram.zoom = null;
    };
    edit(change, { kind: path.join("."), ...options });
  }

  return { now: () => current, get: (path) => at(current, path), replace, edit, set, announce };
})();

/** Set a Dash component's properties, which runs the callbacks that depend on them. */
const setProps = (id, props) => window.dash_clientside.set_props(id, props);

/** What each `data-action` button does. Every script adds its own; the rest are the server's commands. */
const actions = {};

/** The Dash components that these scripts define. */
window.nullcline_components = {};

function act(name, argument) {
  if (name in actions) actions[name](argument);
  else server.command(name, argument);
}

document.addEventListener("click", (event) => {
  const button = event.target.closest?.("[data-action]");
  if (!button) return;
  act(button.dataset.action, JSON.parse(button.dataset.argument ?? "null"));
  // A button that removes its own row would take the focus with it.
  const [, removed] = button.dataset.action.match(/^remove-(.+)/) ?? [];
  if (removed) (document.querySelector(`[data-action="add-${removed}"]:enabled`) ?? button).focus({ preventScroll: true });
});

Object.assign(actions, {
  set: ([path, value]) => scene.set(path, value, { kind: null }),
  "set-values": ({ parameters, choices = {} }) =>
    scene.edit((next) => {
      Object.assign(next.parameters, parameters);
      Object.assign(next.choices, choices);
    }),
});
