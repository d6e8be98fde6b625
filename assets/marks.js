/* Marks that move over the plots: points running along the orbits, and a ring round a table's row. */
(() => {
  const SPAN_TAKES_MS = 15000;
  let phase = null; // from 0 to 1 through the time span, or null before play
  let playing = false;
  let ringed = null;

  /** Where an orbit's trace is at a time, if it is anywhere. Its times ascend. */
  function positionAt({ x, y, z, meta: { times } }, time) {
    const after = times.findIndex((t) => t >= time);
    if (after < 0 || time < times[0]) return null;
    const before = Math.max(after - 1, 0);
    const share = (time - times[before]) / (times[after] - times[before] || 1);
    return [x, y, z].filter(Boolean).map((values) => values[before] + share * (values[after] - values[before]));
  }

  function paint(plot) {
    const view = plot.view();
    if (!view) return;
    const pen = painter.begin(plot.marks, view);
    painter.show(plot.marks, false);
    const { colour, scale } = figures.lookOf(plot.holder);
    const { span, role, series } = plot.figure.layout.meta;
    if (ringed?.every(Number.isFinite) && role === "portrait") {
      const ring = { size: 30 * scale, color: "transparent", line: { color: colour("--accent"), width: 3 } };
      painter.mark(pen, view.place(...ringed), ring);
      painter.show(plot.marks, true);
    }
    if (phase === null || !span || plot.holder.matches(".sketched")) return;
    painter.show(plot.marks, true);
    const time = span[0] + phase * (span[1] - span[0]);
    pen.fillStyle = colour("--accent");
    if (series) pen.fillRect(view.place(time, 0)[0] - 1, view.box[1], 2, view.box[3]);
    for (const trace of plot.figure.data.filter((one) => one.meta?.times)) {
      const position = positionAt(trace, time);
      const color = colour(series ? trace.line.color : "--accent");
      const dot = { size: 12 * scale, color, line: { color: colour("--paper"), width: 2 } };
      if (position) painter.mark(pen, view.place(...position), dot);
    }
  }

  const paintAll = () => plots.visible().forEach(paint);

  function tick(before, run) {
    requestAnimationFrame((now) => {
      if (playing !== run) return;
      phase = (phase + Math.max(now - before, 0) / SPAN_TAKES_MS) % 1;
      paintAll();
      tick(now, run);
    });
  }

  function setPlaying(on) {
    playing = on && Symbol("run");
    document.body.dataset.playing = on;
    if (on) tick(performance.now(), playing);
  }

  function ring(event) {
    const row = event.target.closest?.("[data-point]");
    const point = row ? JSON.parse(row.dataset.point) : null;
    if (String(point) === String(ringed)) return;
    ringed = point;
    paintAll();
  }

  function highlightRow(index) {
    document.querySelectorAll("[data-point]").forEach((row, i) => row.classList.toggle("pointed", i === index));
  }

  document.addEventListener("pointerover", ring);
  document.addEventListener("focusin", ring);
  document.addEventListener("plotdrawn", ({ detail: plot }) => paint(plot));
  document.addEventListener("plotborn", ({ detail: { graph } }) => {
    graph.on("plotly_hover", ({ points: [point] }) => highlightRow(point?.data.meta?.rows?.[point.pointNumber]));
    graph.on("plotly_unhover", () => highlightRow(null));
  });
  document.addEventListener("scenechange", ({ detail: { before } }) => {
    if (before?.model === scene.now().model && before?.tab === scene.now().tab) return;
    [phase, ringed] = [null, null];
    setPlaying(false);
  });
  Object.assign(actions, {
    play: () => {
      phase ??= 0;
      setPlaying(!playing);
    },
  });
})();
