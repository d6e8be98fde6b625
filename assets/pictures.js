/* Keeping the plots in step with the scene.
 *
 * At rest, a Dash callback makes the tab's picture and Plotly draws it. Dash drops the answer to a
 * superseded request, so during a drag it would draw nothing. Frames are then fetched from a plain route
 * instead, a few at a time and always for the latest values, and painted on a canvas over Plotly's axes.
 */
const pictures = (() => {
  const MOST_IN_FLIGHT = 2;
  const sent = { outline: null, scene: null, stamp: 0 };
  const frames = { inFlight: 0, asked: 0, shown: 0, due: false, askedAt: 0, roundTrip: 0 };
  let live = false;
  let shownValues = null;
  let shownAxes = null;
  let shownPlane = null;

  /** The scene without the parts that no picture depends on. */
  function drawable() {
    const now = scene.now();
    const view = { ...now.view, camera: null };
    const exercise = now.exercise && { ...now.exercise, title: "", instructions: "", solution: "" };
    return { ...now, draft: null, lesson: null, own_lesson: null, exercise, view };
  }

  /** Whatever decides which controls there are, rather than their values. */
  function outline({ model, own, preset, choices, parameters, lesson, tab, view, diagram, compare, ...task }) {
    const varied = diagram?.vary.map((axis) => axis.name);
    const variants = compare.variants.map((v) => [v.choices, Object.keys(v.parameters)]);
    const shown = [view.axes, view.log, view.space, view.side, diagram?.plan, diagram?.show, diagram?.section.level === null, compare.show, compare.feeding !== null];
    const zeros = Object.values(parameters).map((value) => value === 0); // an amplitude of 0 ends a forcing
    const { exercise, revealed, sketch, own_lesson } = task;
    const set = [exercise, revealed, sketch?.task, sketch?.checked, own_lesson?.title, own_lesson?.source, own_lesson?.steps.length];
    return JSON.stringify([model, own, preset, choices, zeros, lesson, tab, varied, variants, shown, set]);
  }

  const values = ({ model, own, choices, parameters }) => JSON.stringify([model, own, choices, parameters]);

  /** A frame can be painted only over a picture that has the same plots, with the same things on their axes. */
  function axes({ model, own, choices, tab, view, compare }) {
    const compared = [compare.show, compare.overlaid, compare.variants.length];
    return JSON.stringify([model, own, choices, tab, view.axes, view.log, view.space, view.side, view.series_log, compared]);
  }

  /** What a place on a plot means. A click on a picture that had another meaning is ignored. */
  const plane = ({ model, view, diagram }) => JSON.stringify([model, view.axes, view.log, view.space, diagram?.vary.map(({ name }) => name)]);

  function rest() {
    const now = drawable();
    const controls = { ...now, lesson: scene.now().lesson, own_lesson: scene.now().own_lesson };
    if (outline(controls) !== sent.outline) {
      sent.outline = outline(controls);
      setProps("outline", { data: controls });
    }
    const unfilled = !now.diagram || (now.tab === "compare" && !now.compare.variants.length);
    if (now.tab !== "explore" && unfilled) return server.command("fill-tab");
    if (live || JSON.stringify(now) !== sent.scene) {
      sent.scene = JSON.stringify(now);
      document.body.dataset.state = "drawing";
      setProps(`${now.tab}-request`, { data: { scene: now, stamp: ++sent.stamp } });
    }
    live = false;
  }

  async function show(picture) {
    if (!picture || picture.stamp !== sent.stamp) return;
    const asked = JSON.parse(sent.scene);
    if (live && axes(asked) === shownAxes) return;
    frames.shown = frames.asked; // frames still on their way are older than this
    frames.due = false;
    document.body.dataset.failed = Boolean(picture.error);
    if (picture.error) notify(picture.error);
    else {
      [shownValues, shownAxes] = [values(asked), null];
      scene.announce("picture", picture);
      document.getElementById("gallery").dataset.plots = Object.keys(picture.figures).filter((id) => id.startsWith("variant")).length;
      await plots.show(picture.figures);
      [shownAxes, shownPlane] = [axes(asked), plane(asked)];
      if (live) askForFrame();
    }
    if (!live && picture.stamp === sent.stamp) document.body.dataset.state = server.busy() ? "asking" : "ready";
  }

  async function askForFrame() {
    // A second request goes out only when the first is half a round trip old, so frames arrive evenly.
    const early = frames.inFlight > 0 && performance.now() - frames.askedAt < frames.roundTrip / 2;
    frames.due = early || frames.inFlight >= MOST_IN_FLIGHT;
    if (frames.due) return;
    const [number, now, askedAt] = [++frames.asked, drawable(), performance.now()];
    Object.assign(frames, { inFlight: frames.inFlight + 1, askedAt });
    // A refused frame needs no message: the picture at rest will bring one.
    const frame = await server.post("_frame", now).catch(() => null);
    Object.assign(frames, { inFlight: frames.inFlight - 1, roundTrip: performance.now() - askedAt });
    if (frames.due) askForFrame();
    if (frame && number > frames.shown && axes(now) === shownAxes) {
      frames.shown = number;
      plots.sketch(frame.figures, values(now) === shownValues);
      scene.announce("frame", { ...frame, parameters: now.parameters });
    }
  }

  document.addEventListener("scenechange", ({ detail }) => {
    const { tab, draft, compare } = scene.now();
    Object.assign(document.body.dataset, { tab, editing: draft !== null });
    document.body.dataset.feeding = compare.feeding !== null;
    if (!detail.live) return;
    live = true;
    document.body.dataset.state = "dragging";
    askForFrame();
  });
  document.addEventListener("scenerest", rest);

  for (const name of ["frame", "picture"]) {
    document.addEventListener(name, ({ detail }) => scene.announce("conditions", detail.conditions ?? []));
  }
  return { show, fit: () => plane(drawable()) === shownPlane };
})();
