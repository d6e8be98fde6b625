/* Files in and out: uploads go to a command, and plots are saved as pictures fit for a report. */
const files = (() => {
  const [WIDTH, HEIGHT, LINE, LETTER, COLUMNS] = [800, 600, 19, 7, 100];
  let caption = [];

  function save(name, blob) {
    const link = Object.assign(document.createElement("a"), { href: URL.createObjectURL(blob), download: name });
    link.click();
    setTimeout(URL.revokeObjectURL, 60000, link.href);
  }

  function upload({ command, most }) {
    // With `accept`, iOS greys out the types that it does not know, such as .ode and .toml.
    const input = Object.assign(document.createElement("input"), { type: "file" });
    input.onchange = async () => {
      const [file] = input.files;
      if (file.size > most) notify(`${file.name} is too large: the limit is ${Math.round(most / 1000)} kB.`);
      else server.command(command, { name: file.name, data: base64(await file.arrayBuffer()) });
    };
    input.click();
  }

  const escaped = (text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
  const wrapped = (text) => text.match(new RegExp(`\\S.{0,${COLUMNS}}(?=\\s|$)|\\S{1,${COLUMNS}}`, "g")) ?? [];

  /** The cursor of a diagram, which on the page is no part of the plot. */
  function cursorShapes() {
    const { diagram, parameters } = scene.now();
    const line = ({ name }, i) => {
      const [own, other, value] = ["xy"[i], "yx"[i], parameters[name]];
      const ends = { [`${own}0`]: value, [`${own}1`]: value, [`${other}0`]: 0, [`${other}1`]: 1, [`${other}ref`]: "paper" };
      return { type: "line", ...ends, line: { width: 1, dash: "dot" }, name: `${name} = ${value}`, showlegend: true };
    };
    return diagram.vary.map(line);
  }

  /** The plot on white, with a legend at its side in place of the page's switches, and words below. */
  function report(plot, captioned) {
    const look = figures.lookOf(document.getElementById("print-look"));
    const { data, layout } = figures.forPlotly(jobs.merged(plot.figure), look, WIDTH, HEIGHT);
    const named = new Set();
    for (const trace of data) trace.showlegend = Boolean(trace.name) && !named.has(trace.name) && Boolean(named.add(trace.name));
    layout.shapes = captioned && layout.meta.role === "diagram" ? cursorShapes() : [];
    const names = [...named, ...layout.shapes.map((shape) => shape.name)];
    const keys = [...new Set(data.flatMap((trace) => trace.meta?.key ?? []))].sort().join(".  ");
    const text = [keys, ...(captioned ? (layout.meta.caption ?? caption) : [])].flatMap(wrapped).map(escaped);
    const beside = names.length ? 70 + LETTER * Math.max(...names.map((name) => name.length)) : 10;
    const [{ l, r, t, b }, below] = [layout.margin, LINE * text.length + 10];
    const place = { xref: "paper", yref: "paper", x: 0, y: 0, xanchor: "left", yanchor: "top", yshift: -b };
    layout.annotations = [...(layout.annotations ?? []), { text: text.join("<br>"), align: "left", showarrow: false, ...place }];
    layout.margin = { l: l + 20, r: r + beside, t: t + 10, b: b + below, autoexpand: false };
    layout.legend = { x: 1.01, y: 1, traceorder: "normal" };
    if (layout.scene) layout.scene.camera = scene.now().view.camera ?? layout.scene.camera;
    return { data, layout: { ...layout, showlegend: true, width: WIDTH + 20 + beside, height: HEIGHT + 10 + below } };
  }

  async function savePlot(plot, format, captioned) {
    const figure = report(plot, captioned);
    const size = { width: figure.layout.width, height: figure.layout.height, scale: format === "png" ? 2.5 : 1 };
    const image = await Plotly.toImage({ ...figure, config: { typesetMath: false } }, { format, imageDataOnly: true, ...size });
    const bytes = format === "png" ? Uint8Array.from(atob(image), (letter) => letter.charCodeAt(0)) : image;
    save(`${plot.id}.${format}`, new Blob([bytes]));
  }

  function saveBranches() {
    const tables = jobs.wanted().filter((job) => job.slices.some((slice) => slice.csv));
    if (!tables.length) return notify("No branches are on show. Open a diagram of them in the Bifurcations tab first.");
    if (tables.some((job) => !job.done)) notify("The diagram is not finished, so the table is incomplete.");
    tables.forEach(({ slices }, i) => {
      const text = slices.find((slice) => slice.csv).header + slices.map((slice) => slice.csv ?? "").join("");
      // Spreadsheets take a CSV file for UTF-8 only if it begins with this mark.
      const mark = /\P{ASCII}/u.test(text) ? "\ufeff" : "";
      save(tables.length > 1 ? `branches-${i + 1}.csv` : "branches.csv", new Blob([mark, text]));
    });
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
