/* What clicks, drags and keys on a plot do. A figure's `layout.meta.role` says which kind of plot it is. */
(() => {
  const CLICK_WITHIN_PX = 6;
  const metaOf = (plot) => plot.figure.layout.meta;

  function pointAt(plot, event) {
    const view = plot.view();
    const { left, top } = plot.holder.getBoundingClientRect();
    const [x, y] = [event.clientX - left, event.clientY - top];
    if (!view?.locate) return null;
    const [l, t, w, h] = view.box;
    const bottom = metaOf(plot).role === "diagram" ? plot.graph._fullLayout._size.h + t : t + h;
    return { at: view.locate(x, y), inside: x >= l && x <= l + w && y >= t && y <= bottom };
  }

  function ranges(plot) {
    const layout = plot.figure.layout.scene ?? plot.graph._fullLayout;
    return [layout.xaxis, layout.yaxis, layout.zaxis].filter(Boolean).map((axis) => [...axis.range]);
  }

  /** Keep digits enough to tell apart points a pixel apart, and no more. */
  function tidy(value, [low, high]) {
    const digits = Math.ceil(Math.log10(Math.abs(value) / (high - low))) + 3;
    return Number(value.toPrecision(Math.min(Math.max(digits, 1), 17)));
  }

  /** Whether the scene took them. */
  function setRanges(plot, next) {
    if (!pictures.fit() || !next.every(([low, high]) => high - low > 1e-12 * Math.abs(high) && high - low < 1e100)) return void plots.draw(plot);
    const [before, tidied] = [scene.now(), next.map((ends) => ends.map((end) => tidy(end, ends)))];
    const { role, axes } = metaOf(plot);
    const change = ({ view }) => {
      view.fitted = false;
      axes.forEach((name, i) => {
        if (name === TIME) view.until = Math.max(tidied[i][1], 1e-9);
        else (view.log[name] ? view.log_window : view.window)[name] = tidied[i];
      });
    };
    if (role === "diagram") scene.set(["diagram", "zoom"], tidied);
    else scene.edit(change, { kind: "window" });
    return scene.now() !== before;
  }

  /** Move the axes without waiting for the server, so that quick steps add up. */
  function jumpTo(plot, next) {
    const layout = plot.figure.layout.scene ?? plot.figure.layout;
    if (setRanges(plot, next)) next.forEach((range, i) => (layout[`${"xyz"[i]}axis`].range = range));
    plot.source = null;
    plots.draw(plot);
  }

  const centre = (plot) => ranges(plot).map(([low, high]) => (low + high) / 2);
  const zoomed = (plot, factor, about = centre(plot)) =>
    ranges(plot).map((ends, i) => ends.map((end) => about[i] + factor * (end - about[i])));

  /** Move the varied parameters to a point of a diagram, and the others to the values that it is for. */
  function moveTo(plot, at, change, options) {
    if (!pictures.fit()) return;
    const shown = ranges(plot);
    scene.edit((next) => {
      const { vary, choices, parameters } = next.diagram;
      if (next.tab === "bifurcations") Object.assign(next, { choices, parameters: { ...parameters } });
      vary.forEach(({ name }, i) => {
        next.parameters[name] = tidy(Math.min(Math.max(at[i], shown[i][0]), shown[i][1]), shown[i]);
      });
      Object.assign(next, change);
    }, options);
  }

  function click(plot, at, event) {
    const meta = metaOf(plot);
    if (meta.role === "diagram") moveTo(plot, at, scene.now().tab === "bifurcations" ? { tab: "explore" } : {});
    else if (event.shiftKey) seeds.removeNearest(meta, at, ranges(plot));
    else seeds.add(meta, [at.map((value, i) => tidy(value, ranges(plot)[i]))]);
  }

  function press(plot, down) {
    if (down.button !== 0 || !down.isPrimary || plot.figure.layout.scene) return;
    const point = pointAt(plot, down);
    Object.assign(plot, { held: true, pinched: false });
    const release = new AbortController();
    const end = (up) => {
      if (!up.isPrimary) return;
      release.abort();
      plot.held = false;
      const still = !plot.pinched && Math.hypot(up.clientX - down.clientX, up.clientY - down.clientY) < CLICK_WITHIN_PX;
      if (up.type === "pointerup" && still && point?.inside && metaOf(plot).role) click(plot, point.at, up);
      // After a pan the figure in hand is for the old window, and a new one is on its way.
      if (plot.postponed && (still || !point)) plots.draw(plot);
      plot.postponed = false;
    };
    // Plotly covers the page during a drag, so the release is heard on the window.
    for (const name of ["pointerup", "pointercancel"]) window.addEventListener(name, end, { signal: release.signal });
  }

  /** Plotly takes two fingers for one, so it hears nothing of the second. The picture stretches until they lift. */
  function pinch(plot, start) {
    if (start.touches.length !== 2 || !metaOf(plot).role || !plot.view()?.locate) return;
    const apart = ({ touches: [a, b] }) => Math.hypot(a.clientX - b.clientX, a.clientY - b.clientY) + 1;
    const [clientX, clientY] = ["clientX", "clientY"].map((side) => (start.touches[0][side] + start.touches[1][side]) / 2);
    const { at } = pointAt(plot, { clientX, clientY });
    const [{ style }, release] = [plot.graph, new AbortController()];
    const hide = (event) => (event.stopPropagation(), event.preventDefault());
    const stretch = (event) => (hide(event), (style.scale = apart(event) / apart(start)));
    const end = () => {
      release.abort();
      const next = zoomed(plot, 1 / (style.scale || 1), at);
      // Later than Plotly, which ends the first finger's drag.
      setTimeout(() => ((style.scale = ""), jumpTo(plot, next)));
    };
    hide(start);
    plot.pinched = true;
    style.transformOrigin = plot.view().place(...at).map((pixels) => `${pixels}px`).join(" ");
    for (const [name, listener] of Object.entries({ touchmove: stretch, touchend: end, touchcancel: end })) {
      window.addEventListener(name, listener, { capture: true, passive: false, signal: release.signal });
    }
  }

  function key(plot, event) {
    if (!metaOf(plot).role || event.target !== plot.holder || event.ctrlKey || event.metaKey || event.altKey) return;
    const step = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowDown: [0, -1], ArrowUp: [0, 1] }[event.key];
    const factor = { "+": 0.7, "=": 0.7, "-": 1 / 0.7 }[event.key];
    const shifted = (ends, i) => ends.map((end) => end + 0.1 * (step[i] ?? 0) * (ends[1] - ends[0]));
    if (step) jumpTo(plot, ranges(plot).map(shifted));
    else if (factor) jumpTo(plot, zoomed(plot, factor));
    else if (event.key === "Enter" && plot.view().locate) click(plot, centre(plot), event);
    else return;
    event.preventDefault();
  }

  /** The mark of the current parameter values on a diagram, which can be dragged. */
  function placeCursor(plot) {
    const view = plot.view();
    const vary = metaOf(plot).role === "diagram" && view && scene.now().diagram?.vary;
    plot.cursor.hidden = !vary;
    if (!vary) return;
    const values = vary.map(({ name }) => scene.now().parameters[name]);
    const [x, y] = view.place(...values);
    const { l, t, w, h } = plot.graph._fullLayout._size;
    const point = vary.length === 2;
    plot.cursor.hidden = !(x >= l - 1 && x <= l + w + 1 && (!point || (y >= t - 1 && y <= t + h + 1)));
    plot.cursor.className = point ? "cursor point" : "cursor upright";
    plot.cursor.dataset.label = values.map((value) => Number(value.toPrecision(5))).join(", ");
    Object.assign(plot.cursor.style, { left: `${x}px`, top: `${point ? y : t}px`, height: point ? "" : `${h}px` });
  }

  document.addEventListener("plotborn", ({ detail: plot }) => {
    const { holder, graph } = plot;
    plot.jumpTo = (next) => jumpTo(plot, next);
    const cursor = (plot.cursor = holder.appendChild(document.createElement("div")));
    cursor.onpointerdown = (event) => cursor.setPointerCapture(event.pointerId);
    cursor.onpointermove = (event) => {
      if (cursor.hasPointerCapture(event.pointerId)) moveTo(plot, pointAt(plot, event).at, {}, { live: true, kind: "cursor" });
    };
    graph.addEventListener("pointerdown", (event) => press(plot, event), true);
    holder.addEventListener("touchstart", (event) => pinch(plot, event), { capture: true, passive: false });
    holder.addEventListener("keydown", (event) => key(plot, event));
    graph.on("plotly_relayout", (change) => {
      if (metaOf(plot).role && Object.keys(change).some((name) => name.includes("range["))) setRanges(plot, ranges(plot));
    });
  });
  document.addEventListener("plotdrawn", ({ detail: plot }) => placeCursor(plot));
  document.addEventListener("scenechange", () => plots.visible().filter((plot) => plot.cursor).forEach(placeCursor));

  const main = () => plots.visible().find((plot) => metaOf(plot).role);
  Object.assign(actions, {
    zoom: (factor) => main() && jumpTo(main(), zoomed(main(), factor)),
    "spread-seeds": () => main() && seeds.spread(metaOf(main()), ranges(main())),
  });
})();
