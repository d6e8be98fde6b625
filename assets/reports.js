/* Dash components that report what the browser alone has gathered: jobs' findings, and the last mistake. */
(() => {
  const button = (text, action, argument, more) =>
    element("button", { type: "button", onClick: () => act(action, argument), ...more }, text);

  function Progress() {
    const read = () => jobs.wanted().map(({ progress, done, cancelled }) => ({ progress, done, cancelled }));
    const all = useValue(read, "jobprogress");
    if (all.every((job) => job.done)) return null;
    const value = all.reduce((sum, job) => sum + (job.done ? 1 : job.progress), 0) / all.length;
    const stopped = all.every((job) => job.done || job.cancelled);
    return element(
      "div",
      { className: "progress" },
      stopped ? "Stopped: incomplete" : "Computing",
      element("progress", { value, "aria-label": "Progress of the computation" }),
      stopped ? button("Resume", "resume-jobs") : button("Cancel", "cancel-jobs"),
    );
  }

  function Regions() {
    const item = ({ label, number, shade }) =>
      element("li", { key: label }, element("b", { style: { background: `var(${shade})` } }, number), label);
    const keys = useValue(rasters.legend, "jobprogress");
    return keys.length ? element("ul", { className: "regions", "aria-label": "Shaded regions" }, keys.map(item)) : null;
  }

  function Warnings() {
    const texts = useValue(() => [...new Set(jobs.found("warnings"))], "jobprogress");
    return texts.map((text) => element("p", { key: text, className: "caution" }, text));
  }

  /** A scene's note is for the scene's values, and says so when the sliders have left them. */
  function Note({ preset, values, children }) {
    const now = useValue(() => ({ ...scene.now().choices, ...scene.now().parameters }), "scenechange");
    const left = values.filter(([name, value]) => now[name] !== value).map(([, , words]) => words);
    const back = button("Return", "open-preset", { value: preset }, { className: "link" });
    const caveat = left.length > 0 && element("small", null, `Written for ${left.join(", ")}. `, back);
    return element("p", { className: "note" }, children, caveat);
  }

  function goTo({ line, column }, length = 1) {
    const box = document.getElementById("model-text");
    const before = box.value.split("\n").slice(0, line - 1);
    const at = before.reduce((sum, text) => sum + text.length + 1, column - 1);
    box.setSelectionRange(at, at + length);
    box.focus();
  }

  function Mistake({ place }) {
    const latest = useLatest("mistake");
    const mistake = latest?.place === place ? latest : null;
    const offer = (label, key) => button(label, "apply-cure", label, { key });
    const parts = mistake && [
      element("p", { key: "text" }, mistake.text),
      mistake.excerpt && element("pre", { key: "excerpt", onClick: () => goTo(mistake) }, mistake.excerpt),
      ...mistake.cures.map(offer),
    ];
    return element("div", { className: "mistake", role: "status" }, parts);
  }

  // Edit and Done hide themselves, and would take the focus with them.
  document.addEventListener("scenechange", ({ detail: { before, kind } }) => {
    const editing = scene.now().draft !== null;
    const pressed = kind === "open-editor" || document.activeElement.closest("#editor, #close-editor");
    if (pressed && editing !== (before.draft !== null)) {
      setTimeout(() => (editing ? goTo({ line: 1, column: 1 }, 0) : document.getElementById("open-editor").focus()));
    }
  });
  Object.assign(nullcline_components, { Note, Progress, Regions, Warnings, Mistake });
})();
