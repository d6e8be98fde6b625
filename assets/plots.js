/* The plots on the page. Each is a Plotly graph under two canvases: one for frames, one for moving marks. */
const plots = (() => {
  const CONFIG = { displayModeBar: false, showSendToCloud: false, doubleClick: false, showTips: false, typesetMath: false };
  const all = new Map();
  let showing = [];

  function create(id) {
    const holder = document.getElementById(id);
    const [graph, sketch, marks] = ["div", "canvas", "canvas"].map((tag) => document.createElement(tag));
    holder.append(graph, sketch, marks);
    const plot = { id, holder, graph, sketch, marks, queue: Promise.resolve() };
    plot.view = () => painter.projection(graph);
    new ResizeObserver(() => plot.figure && draw(plot)).observe(holder);
    all.set(id, plot);
    return plot;
  }

  async function render(plot) {
    plot.queued = false;
    const { holder, graph } = plot;
    if (!holder.clientWidth) return;
    // A redraw under a hand would snatch the view away.
    if (plot.held) return void (plot.postponed = true);
    const look = figures.lookOf(holder);
    const { data, layout } = figures.forPlotly(jobs.merged(plot.figure), look, holder.clientWidth, holder.clientHeight);
    const first = !graph._fullLayout;
    await Plotly.react(graph, data, layout, { ...CONFIG, scrollZoom: Boolean(layout.meta.role) });
    if (first) scene.announce("plotborn", plot);
    scene.announce("plotdrawn", plot);
  }

  function draw(plot) {
    if (!plot.queued) plot.queue = plot.queue.then(() => render(plot)).catch(console.error);
    plot.queued = true;
    return plot.queue;
  }

  /** Draw a picture at rest: a figure for each plot that is to be seen. */
  async function show(byId) {
    showing = Object.keys(byId).map((id) => all.get(id) ?? create(id));
    for (const plot of all.values()) plot.holder.classList.toggle("drawn", showing.includes(plot));
    scene.announce("plotschosen");
    jobs.want(Object.values(byId).flatMap((figure) => figure.jobs ?? []));
    const drawings = showing.map(async (plot) => {
      const source = JSON.stringify(byId[plot.id]);
      const sketches = plot.sketches;
      if (source !== plot.source) {
        Object.assign(plot, { source, figure: figures.decode(JSON.parse(source)) });
        await draw(plot);
      }
      if (sketches !== plot.sketches) return;
      plot.holder.classList.remove("sketched", "outdated");
      painter.show(plot.sketch, false);
    });
    await Promise.all(drawings);
  }

  /** Paint a frame. It lacks the slow results, so those at rest stay for as long as they are still true. */
  function sketch(byId, sameValues) {
    for (const plot of showing.filter(({ id }) => id in byId)) {
      const view = plot.view();
      if (!view) continue;
      const slow = sameValues ? plot.figure.data.filter((trace) => trace.meta?.slow) : [];
      painter.paint(plot.sketch, view, [...slow, ...figures.decode(byId[plot.id].data)], figures.lookOf(plot.holder));
      plot.holder.classList.add("sketched");
      plot.holder.classList.toggle("outdated", !sameValues);
      plot.sketches = (plot.sketches ?? 0) + 1;
    }
  }

  document.addEventListener("jobprogress", ({ detail: key }) => {
    showing.filter((plot) => plot.figure?.jobs?.some((job) => jobs.keyOf(job) === key)).forEach(draw);
  });
  document.addEventListener("lookchange", () => all.forEach(draw));
  return { show, sketch, draw, visible: () => showing.filter((plot) => plot.figure), chosen: () => showing };
})();
