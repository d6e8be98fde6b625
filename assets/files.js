/* Files in and out: uploads go to a command, and tables and pictures are offered for saving. */
const files = (() => {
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
      const onClick = () => act("save-plot", { plot: plots.visible()[i], format, captioned });
      return element("button", { onClick, "aria-label": `${title} as ${format.toUpperCase()}` }, format.toUpperCase());
    };
    const row = (title, key) =>
      element("div", { key, className: "export-row" }, element("span", null, title), offer(title, key, "svg"), offer(title, key, "png"));
    const box = element("input", { type: "checkbox", checked: captioned, onChange: () => setCaptioned(!captioned) });
    return element("div", null, list.map(row), element("label", null, box, " Caption with the equations and values"));
  }

  Object.assign(nullcline_components, { PlotExports });
  Object.assign(actions, { upload, "save-branches": saveBranches });
  return { save };
})();
