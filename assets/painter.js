/* Painting Plotly's traces on a canvas, many times faster than Plotly redraws them. */
const painter = (() => {
  const DASHES = { dash: [4, 3], dot: [1, 2], dashdot: [4, 2, 1, 2] };

  /** How a drawn plot maps its coordinates to pixels, or null if it has not been drawn. */
  function projection(graph) {
    const layout = graph._fullLayout;
    if (!layout?.xaxis?._length) return null;
    const { xaxis: x, yaxis: y } = layout;
    const plane = {
      place: (a, b) => [x._offset + x._b + x._m * a, y._offset + y._b + y._m * b],
      locate: (left, top) => [x.p2l(left - x._offset), y.p2l(top - y._offset)],
      box: [x._offset, y._offset, x._length, y._length],
      frame: [{ range: x.range, per: x._m }, { range: y.range, per: -y._m }],
    };
    return graph.layout.meta?.space ? painter.inSpace(graph.layout.meta.space, plane) : plane;
  }

  /** An accelerated canvas that is only cleared can go on showing its old ink, so an unused one is hidden. */
  function show(canvas, used) {
    canvas.style.visibility = used ? "" : "hidden";
  }

  /** Older Safari has no `reset()`. */
  function clear(canvas) {
    const pen = canvas.getContext("2d");
    pen.restore();
    pen.clearRect(0, 0, canvas.width, canvas.height);
    pen.save();
    pen.beginPath();
    return pen;
  }

  /** A cleared context in CSS pixels, clipped to the plot's area. */
  function begin(canvas, { box }) {
    const ratio = window.devicePixelRatio;
    const [width, height] = [Math.round(canvas.clientWidth * ratio), Math.round(canvas.clientHeight * ratio)];
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
    const pen = clear(canvas);
    show(canvas, true);
    pen.scale(ratio, ratio);
    pen.rect(...box);
    pen.clip();
    pen.lineJoin = "bevel";
    return pen;
  }

  function line(pen, trace, place) {
    pen.beginPath();
    let down = false;
    for (let i = 0; i < trace.x.length; i++) {
      const [x, y] = place(trace.x[i], trace.y[i]);
      const finite = Number.isFinite(x + y);
      if (finite) pen[down ? "lineTo" : "moveTo"](x, y);
      down = finite;
    }
    if (trace.fill) {
      pen.fillStyle = trace.fillcolor;
      pen.fill();
    }
    if (!trace.line.width) return;
    Object.assign(pen, { strokeStyle: trace.line.color, lineWidth: trace.line.width });
    pen.setLineDash((DASHES[trace.line.dash] ?? []).map((part) => part * Math.max(pen.lineWidth, 2.5)));
    pen.stroke();
  }

  function mark(pen, [x, y], { size, color, symbol = "circle", line: edge }) {
    const r = size / 2;
    pen.setLineDash([]);
    pen.beginPath();
    if (symbol.startsWith("circle")) pen.arc(x, y, r, 0, 2 * Math.PI);
    else if (symbol.startsWith("square")) pen.rect(x - r, y - r, size, size);
    else [[1, 0], [0, 1], [-1, 0], [0, -1], [1, 0]].forEach(([a, b]) => pen.lineTo(x + 1.3 * r * a, y + 1.3 * r * b));
    pen.fillStyle = color;
    pen.fill();
    const inner = { "circle-x": 0.7 * r, "circle-dot": 1 }[symbol];
    for (const slope of inner ? [1, -1] : []) {
      pen.moveTo(x - inner, y - slope * inner);
      pen.lineTo(x + inner, y + slope * inner);
    }
    if (!edge) return;
    Object.assign(pen, { strokeStyle: edge.color, lineWidth: edge.width });
    pen.stroke();
  }

  function paint(canvas, view, data, look) {
    if (view.flatten) return paint(canvas, view.plane, view.flatten(data), look);
    const pen = begin(canvas, view);
    for (const trace of figures.traces(data, look, view.frame)) {
      pen.globalAlpha = trace.opacity ?? 1;
      if (trace.mode?.includes("lines")) line(pen, trace, view.place);
      if (trace.mode?.includes("markers")) trace.x.forEach((x, i) => mark(pen, view.place(x, trace.y[i]), trace.marker));
    }
    return pen;
  }

  return { projection, begin, mark, paint, show };
})();
