/* Shaded grids and clouds of dots, as images under a plot. As traces they would crawl without a GPU. */
const rasters = (() => {
  const SHADES = 10;

  /** Each region's words, numbered and shaded in the order in which the jobs on the page met them. */
  function legend() {
    const grids = jobs.found("cells");
    const used = grids.flatMap((grid) => grid.labels.filter((_, i) => grid.codes.includes(i)));
    return [...new Set(used.filter(Boolean))].map((label, i) => ({ label, number: i + 1, shade: `--shade-${i % SHADES}` }));
  }

  function image(canvas, [left, right], [bottom, top]) {
    const place = { x: left, y: top, sizex: right - left, sizey: top - bottom, xref: "x", yref: "y" };
    return { source: canvas.toDataURL(), sizing: "stretch", layer: "below", ...place };
  }

  const blank = (width, height) => Object.assign(document.createElement("canvas"), { width, height });

  /** For each label in a grid of them, the cell furthest from any other label. */
  function hearts(labels, columns) {
    const depth = labels.map(() => Infinity);
    const order = [...labels.keys()];
    for (const [cells, step] of [[order, -1], [order.toReversed(), 1]]) {
      for (const i of cells) {
        const atEdge = i % columns === (step < 0 ? 0 : columns - 1);
        const through = (j) => (labels[j] === labels[i] ? depth[j] + 1 : 0);
        depth[i] = Math.min(depth[i], atEdge ? 0 : through(i + step), through(i + step * columns));
      }
    }
    const best = new Map();
    for (const i of order) if (labels[i] && !(depth[best.get(labels[i])] >= depth[i])) best.set(labels[i], i);
    return best;
  }

  function shading(grids, look) {
    const ZOOM = 8;
    const { shape: [rows, columns], x, y } = grids[0];
    const keys = new Map(legend().map((key) => [key.label, key]));
    const labels = Array(rows * columns).fill(null);
    for (const grid of grids) grid.codes.forEach((code, i) => (labels[grid.first * columns + i] = keys.get(grid.labels[code])));
    const canvas = blank(columns * ZOOM, rows * ZOOM);
    const pen = canvas.getContext("2d");
    labels.forEach((key, i) => {
      if (!key) return;
      pen.fillStyle = look.colour(key.shade);
      pen.fillRect((i % columns) * ZOOM, (rows - 1 - Math.floor(i / columns)) * ZOOM, ZOOM, ZOOM);
    });
    // Numbers tell the regions apart for those who cannot tell their colours.
    const data = [...hearts(labels, columns)].map(([key, i]) => ({
      x: [x[0] + (((i % columns) + 0.5) / columns) * (x[1] - x[0])],
      y: [y[0] + ((Math.floor(i / columns) + 0.5) / rows) * (y[1] - y[0])],
      mode: "text",
      text: [String(key.number)],
      textfont: { size: 16, weight: 700, color: "--muted" },
      hoverinfo: "skip",
      meta: { key: `${key.number}: ${key.label}` },
    }));
    return { images: [image(canvas, x, y)], data };
  }

  function extent(arrays) {
    let [low, high] = [Infinity, -Infinity];
    for (const array of arrays) {
      for (const value of array) if (Number.isFinite(value)) [low, high] = [Math.min(low, value), Math.max(high, value)];
    }
    return low <= high ? [low - 0.03 * (high - low || 1), high + 0.03 * (high - low || 1)] : [0, 1];
  }

  function cloud(slices, { xaxis, yaxis, yaxis2: alone }, look, width, height) {
    if (yaxis.tickprefix) slices = slices.map((slice) => ({ ...slice, y: slice.y.map(Math.log10) }));
    if (!slices.some((slice) => slice.y.some(Number.isFinite)) && !alone) return { images: [], data: [] };
    const [x, y] = [xaxis.range, yaxis.range ?? extent(slices.map((slice) => slice.y))];
    const canvas = blank(Math.round(2 * width), Math.round(2 * height * (alone ? yaxis.domain[1] - yaxis.domain[0] : 1)));
    const pen = Object.assign(canvas.getContext("2d"), { fillStyle: look.colour(alone ? "--ink" : "--muted"), globalAlpha: 0.6 });
    const [perX, perY, size] = [canvas.width / (x[1] - x[0]), canvas.height / (y[1] - y[0]), (alone ? 1.8 : 2.3) * look.scale];
    for (const slice of slices) {
      slice.x.forEach((at, i) => pen.fillRect((at - x[0]) * perX - 1, (y[1] - slice.y[i]) * perY - 1, size, size));
    }
    const pairs = slices.flatMap((slice) => Array.from(slice.values, (value, i) => [value, slice.exponents[i]]));
    pairs.sort((a, b) => a[0] - b[0]);
    const exponents = {
      x: pairs.map((pair) => pair[0]),
      y: pairs.map((pair) => pair[1]),
      yaxis: "y2",
      mode: "lines",
      line: { color: "--cycle", width: 1.2 },
      hovertemplate: "%{x:.6g}: %{y:.3g}<extra></extra>",
    };
    const corners = { x, y, mode: "lines", line: { width: 0 }, hoverinfo: "skip" }; // an image sets no range
    return { images: [image(canvas, x, y)], data: alone ? [corners, exponents] : [{ ...corners, meta: { key: "Grey dots: peaks of an orbit" } }] };
  }

  function of(figure, look, width, height) {
    if (figure.cells.length) return shading(figure.cells, look);
    if (figure.dots.length) return cloud(figure.dots, figure.layout, look, width, height);
    return { images: [], data: [] };
  }

  return { of, legend, extent };
})();
