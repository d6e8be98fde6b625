/* Files in and out: uploads go to a command, and plots are saved as pictures fit for a report. */
const files = (() => {
  const [WIDTH, HEIGHT, LINE, COLUMNS] = [900, 620, 19, 105];
  let caption = [];

  function save(name, blob) {
    const link = Object.assign(document.createElement("a"), { href: URL.createObjectURL(blob), download: name });
    link.click();
    setTimeout(URL.revokeObjectURL, 60000, link.href);
  }

  function upload({ command, accept, most }) {
    const input = Object.assign(document.createElement("input"), { type: "file", accept });
    input.onchange = async () => {
      const [file] = input.files;
      if (file.size > most) notify(`${file.name} is too large: the limit is ${Math.round(most / 1000)} kB.`);
      else server.command(command, { name: file.name, data: base64(await file.arrayBuffer()) });
    };
    input.click();
  }

  const escaped = (text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
  const wrapped = (text) => text.match(new RegExp(`\\S.{0,${COLUMNS}}(?=\\s|$)|\\S{1,${COLUMNS}}`, "g")) ?? [];

  /** The plot on white, with a legend in place of the page's switches, and the lines below it. */
  function report(plot, lines) {
    const look = figures.lookOf(document.getElementById("print-look"));
    const { data, layout } = figures.forPlotly(jobs.merged(plot.figure), look, WIDTH, HEIGHT);
    const named = new Set([undefined]);
    for (const trace of data) {
      trace.showlegend = !named.has(trace.name);
      named.add(trace.name);
    }
    const keys = data.flatMap((trace) => trace.meta?.key ?? []);
    const text = [...keys, ...lines].flatMap(wrapped).map(escaped);
    const [above, below] = [50, text.length ? LINE * text.length + 16 : 0];
    const place = { xref: "paper", yref: "paper", x: 0, y: 0, xanchor: "left", yanchor: "top", yshift: -layout.margin.b };
    layout.annotations = [...(layout.annotations ?? []), { text: text.join("<br>"), align: "left", showarrow: false, ...place }];
    layout.margin = { ...layout.margin, t: layout.margin.t + above, b: layout.margin.b + below, autoexpand: false };
    layout.legend = { orientation: "h", x: 0, y: 1.01, yanchor: "bottom" };
    if (layout.scene) layout.scene.camera = scene.now().view.camera ?? layout.scene.camera;
    return { data, layout: { ...layout, showlegend: true, height: HEIGHT + above + below } };
  }

  async function savePlot(plot, format, captioned) {
    const figure = report(plot, captioned ? (plot.figure.layout.meta.caption ?? caption) : []);
    const size = { width: WIDTH, height: figure.layout.height, scale: format === "png" ? 2.5 : 1 };
    const image = await Plotly.toImage({ ...figure, config: { typesetMath: false } }, { format, imageDataOnly: true, ...size });
    const bytes = format === "png" ? Uint8Array.from(atob(image), (letter) => letter.charCodeAt(0)) : image;
    save(`${plot.id}.${format}`, new Blob([bytes]));
  }

  function saveBranches() {
    const tables = jobs.wanted().filter((job) => job.slices.some((slice) => slice.csv));
    if (!tables.length) return notify("Open a diagram in the Bifurcations tab first.");
    for (const { slices, request } of tables) {
      save(`${request.kind}.csv`, new Blob([slices.find((slice) => slice.csv).header, ...slices.map((slice) => slice.csv ?? "")]));
    }
  }

  function PlotExports() {
    const list = useValue(() => plots.visible().map((plot) => plot.figure.layout.meta.title), "plotdrawn", "jobprogress");
    const [captioned, setCaptioned] = React.useState(true);
    const offer = (title, i, format) => {
      const onClick = () => savePlot(plots.visible()[i], format, captioned);
      return element("button", { onClick, "aria-label": `${title} as ${format.toUpperCase()}` }, format.toUpperCase());
    };
    const row = (title, key) =>
      element("div", { key, className: "export-row" }, element("span", null, title), offer(title, key, "svg"), offer(title, key, "png"));
    const box = element("input", { type: "checkbox", checked: captioned, onChange: () => setCaptioned(!captioned) });
    return element("div", null, list.map(row), element("label", null, box, " Caption with the equations and values"));
  }

  document.addEventListener("picture", ({ detail }) => (caption = detail.caption));
  Object.assign(nullcline_components, { PlotExports });
  Object.assign(actions, { upload, "save-branches": saveBranches });
  return { save };
})();
