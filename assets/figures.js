/* From the server's figures to Plotly's. They differ in what only the browser knows:
 * colours are the names of CSS variables, and arrows are placed and sized here, in pixels.
 */
const figures = (() => {
  const BETWEEN_TICKS_PX = 45;
  const ARRAYS = { f4: Float32Array, f8: Float64Array, u1: Uint8Array };

  /** Replace each {dtype, bdata} by its typed array, in place. */
  function decode(value) {
    if (value === null || typeof value !== "object" || ArrayBuffer.isView(value)) return value;
    if (value.bdata !== undefined) {
      const text = atob(value.bdata);
      const bytes = new Uint8Array(text.length);
      for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
      return new ARRAYS[value.dtype](bytes.buffer);
    }
    for (const key of Object.keys(value)) value[key] = decode(value[key]);
    return value;
  }

  /** The colours and sizes in force at an element. */
  function lookOf(element) {
    const style = getComputedStyle(element);
    const known = {};
    const colour = (name) => (known[name] ??= style.getPropertyValue(name).trim());
    return { colour, scale: Number(colour("--plot-scale")), font: style.fontFamily };
  }

  function styled(value, look, key = "") {
    if (typeof value === "string") return /color$/.test(key) && value.startsWith("--") ? look.colour(value) : value;
    if (typeof value === "number") return key === "size" || key === "width" ? value * look.scale : value;
    if (value === null || typeof value !== "object" || ArrayBuffer.isView(value)) return value;
    if (Array.isArray(value)) return value.map((item) => styled(item, look, key));
    return Object.fromEntries(Object.entries(value).map(([name, item]) => [name, styled(item, look, name)]));
  }

  const [FIRST_HEAD_PX, BETWEEN_HEADS_PX, CLEAR_PX, MOST_HEADS] = [45, 260, 36, 3];

  /** An arrow as a path in its own frame, along and across, in units of its size. */
  const SHAFTED = [[-0.5, 0], [0.5, 0], [0.2, 0.17], [0.5, 0], [0.2, -0.17]];
  const HEAD = [[0.55, 0], [-0.45, 0.4], [-0.25, 0], [-0.45, -0.4], [0.55, 0]];

  /** Arrows, each [x, y, u, v], as one path. A `frame` has an axis's range and pixels per unit, for x and y. */
  function arrowPath(arrows, outline, size, [{ per: perX }, { per: perY }]) {
    const [xs, ys] = [[], []];
    for (const [x, y, u, v] of arrows) {
      const length = Math.hypot(u * perX, v * perY) / size;
      if (!(length > 0)) continue;
      const [a, b] = [(u * perX) / length, (v * perY) / length];
      xs.push(...outline.map(([along, across]) => x + (along * a - across * b) / perX), NaN);
      ys.push(...outline.map(([along, across]) => y + (along * b + across * a) / perY), NaN);
    }
    return { x: xs, y: ys };
  }

  /** A few places along the visible part of a curve, clear of the arrowheads already `taken`. */
  function headsAlong({ x, y }, frame, taken) {
    const [across, up] = frame;
    const inside = (i) => x[i] > across.range[0] && x[i] < across.range[1] && y[i] > up.range[0] && y[i] < up.range[1];
    const apart = (a, b) => Math.hypot((a[0] - b[0]) * across.per, (a[1] - b[1]) * up.per);
    const heads = [];
    for (let i = 1, toGo = FIRST_HEAD_PX; i < x.length && heads.length < MOST_HEADS; i++) {
      if (!inside(i - 1) && !inside(i)) continue;
      const [u, v] = [x[i] - x[i - 1], y[i] - y[i - 1]];
      const length = Math.hypot(u * across.per, v * up.per) || 0;
      for (; toGo < length && heads.length < MOST_HEADS; toGo += CLEAR_PX) {
        const head = [x[i - 1] + (u * toGo) / length, y[i - 1] + (v * toGo) / length, u, v];
        if (taken.some((other) => apart(head, other) < CLEAR_PX)) continue;
        heads.push(head);
        taken.push(head);
        toGo += BETWEEN_HEADS_PX;
      }
      toGo -= length;
    }
    return heads;
  }

  /** In a cascade the labels would pile up, so one that is too near an earlier one is left out. */
  function thinLabels(data, [across], height, { range }) {
    const labelled = data.filter((trace) => trace.mode === "markers+text");
    const heights = range ?? labelled.map((trace) => trace.y[0]);
    const perY = height / (Math.max(...heights) - Math.min(...heights) || 1);
    const kept = [];
    for (const trace of labelled) {
      const clear = (other) => CLEAR_PX / (other.textposition === trace.textposition ? 1 : 2);
      const near = (other) => Math.hypot((other.x[0] - trace.x[0]) * across.per, (other.y[0] - trace.y[0]) * perY) < clear(other);
      if (kept.some(near)) Object.assign(trace, { mode: "markers", marker: { ...trace.marker, size: trace.marker.size * 0.6 } });
      else kept.push(trace);
    }
  }

  function traces(data, look, frame) {
    const taken = [];
    return styled(data, look).flatMap(({ field, ...trace }) => {
      if (field) {
        const arrows = Array.from(trace.x, (x, i) => [x, trace.y[i], field.u[i], field.v[i]]);
        const solid = { fill: "toself", fillcolor: trace.line.color };
        if (field.heads) return { ...trace, ...solid, ...arrowPath(arrows, HEAD, 16 * look.scale, frame) };
        const cell = Math.min(...frame.map(({ range, per }) => (range[1] - range[0]) * per)) / Math.sqrt(arrows.length);
        return { ...trace, ...arrowPath(arrows, SHAFTED, Math.min(0.6 * cell, 22), frame) };
      }
      if (!trace.meta?.directed) return trace;
      const path = arrowPath(headsAlong(trace, frame, taken), HEAD, 12 * look.scale, frame);
      const solid = { mode: "lines", line: { width: 0 }, fill: "toself", fillcolor: trace.line.color, hoverinfo: "skip" };
      return [trace, { ...path, ...solid }];
    });
  }

  /** Ticks at round numbers on an axis of exponents. Plotly's own would be at 10^0.2 and 10^0.4. */
  function logTicks([low, high], pixels) {
    const most = Math.max(pixels / BETWEEN_TICKS_PX, 3);
    const [span, first] = [high - low, Math.floor(low) - 1];
    if (span > most || span < 1e-3) return {}; // Plotly's are whole, or no round number is in sight
    let factors = [[1, 2, 5], [1, 3], [1]].find(({ length }) => length * span <= most);
    if (span < 0.8) {
      const least = (10 ** (high - first) - 10 ** (low - first)) / most;
      const step = [1, 2, 5, 10].map((m) => m * 10 ** Math.floor(Math.log10(least))).find((one) => one >= least);
      factors = Array.from({ length: most + 2 }, (_, i) => (Math.floor(10 ** (low - first) / step) + i) * step);
    }
    const decades = Array.from({ length: span < 0.8 ? 1 : span + 4 }, (_, i) => first + i);
    const tickvals = decades.flatMap((decade) => factors.map((factor) => decade + Math.log10(factor)));
    const label = (exponent) => {
      const whole = Math.floor(exponent + 1e-9);
      if (low > -4 && high < 5) return String(Number((10 ** exponent).toPrecision(6)));
      return `${Number((10 ** (exponent - whole)).toPrecision(6))}×10<sup>${whole}</sup>`.replace(/^1×/, "").replace("-", "−");
    };
    return { tickvals, ticktext: tickvals.map(label) };
  }

  /** The size in pixels of the area between the axes. */
  function area({ margin }, { scale }, width, height) {
    return [Math.max(width - scale * (margin.l + margin.r), 10), Math.max(height - scale * (margin.t + margin.b), 10)];
  }

  /** Steps that modules add. Each takes a figure, the look and the area's size, and gives a figure. */
  const preparations = [];

  function forPlotly(figure, look, width, height) {
    const [across, up] = area(figure.layout, look, width, height);
    for (const prepare of preparations) figure = prepare(figure, look, [across, up]);
    const layout = styled(figure.layout, look);
    layout.font.family = look.font;
    for (const side of "lrtb") layout.margin[side] *= look.scale;
    const along = ({ range = [0, 1] } = {}, pixels) => ({ range, per: pixels / (range[1] - range[0]) });
    const frame = [along(layout.xaxis, across), along(layout.yaxis, up)];
    const data = traces(figure.data, look, frame);
    thinLabels(data, frame, up, layout.yaxis ?? {});
    for (const [name, pixels] of Object.entries({ x: across / 1.5, y: up })) {
      const axis = layout[`${name}axis`];
      if (!axis?.tickprefix) continue;
      const range = axis.range ?? rasters.extent(data.map((trace) => trace[name]));
      Object.assign(axis, logTicks(range, pixels / look.scale));
    }
    const extra = rasters.of(figure, look, across, up);
    Object.assign(layout, { width, height, images: extra.images });
    return { data: [...data, ...styled(extra.data, look)], layout };
  }

  return { decode, lookOf, traces, forPlotly, preparations };
})();
