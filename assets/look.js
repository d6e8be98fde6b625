/* Light, dark and projector looks, and the dialogs. The look belongs to the viewer, not to the scene. */
(() => {
  const KEY = "nullcline-look";
  const root = document.documentElement;

  function remembered() {
    try {
      return JSON.parse(localStorage.getItem(KEY));
    } catch {
      return null; // a frame on another site may have no storage
    }
  }

  function choose(change) {
    Object.assign(root.dataset, change);
    scene.announce("lookchange");
    try {
      localStorage.setItem(KEY, JSON.stringify({ theme: root.dataset.theme, type: root.dataset.type }));
    } catch {
      // The look then lasts until the page is closed.
    }
  }

  const dark = matchMedia("(prefers-color-scheme: dark)").matches;
  Object.assign(root.dataset, { theme: dark ? "dark" : "light", type: "normal" }, remembered());

  document.addEventListener("click", (event) => event.target.matches?.("dialog") && event.target.close());
  Object.assign(actions, {
    "toggle-theme": () => choose({ theme: root.dataset.theme === "dark" ? "light" : "dark" }),
    "toggle-type": () => choose({ type: root.dataset.type === "large" ? "normal" : "large" }),
    "open-dialog": (id) => {
      actions["close-dialog"]();
      document.getElementById(id).showModal();
    },
    "close-dialog": () => document.querySelector("dialog[open]")?.close(),
  });
})();
