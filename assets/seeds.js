/* Adding and removing seeds. It happens in the browser, so that no quick click is lost on the way. */
const TIME = "@time"; // the name of a time axis, and of a seed's starting time

const seeds = (() => {
  const MOST_UNDONE = 100;
  let earlier = [];

  function change(edit) {
    scene.edit(
      (next) => {
        edit(next);
        next.selected = Math.max(Math.min(next.selected, next.seeds.length - 1), 0);
      },
      { live: true, kind: "seeds" },
    );
  }

  /** The seed at a point of a plot. Variables that the plot does not show come from the slice. */
  function seedAt({ axes, populations }, point) {
    const { view } = scene.now();
    const seed = { ...view.slice };
    axes.forEach((name, i) => {
      const value = view.log[name] ? Number((10 ** Math.max(point[i], -300)).toPrecision(4)) : point[i];
      seed[name] = populations.includes(name) || name === TIME ? Math.max(value, 0) : value;
    });
    return seed;
  }

  function add(meta, points) {
    if (meta.axes.length && !pictures.fit()) return;
    const room = meta.most_seeds - scene.now().seeds.length;
    if (points.length > room) notify(`A scene holds at most ${meta.most_seeds} orbits. Remove some to add more.`);
    change((next) => {
      next.seeds.push(...points.slice(0, room).map((point) => seedAt(meta, point)));
      next.selected = next.seeds.length - 1;
    });
  }

  function spread(meta, ranges) {
    const counts = meta.axes[0] === TIME ? [1, 10] : ranges.length === 3 ? [2, 2, 2] : [4, 4];
    let points = [[]];
    ranges.forEach(([low, high], i) => {
      const at = (k) => (counts[i] === 1 ? 0 : Number((low + ((k + 0.5) / counts[i]) * (high - low)).toPrecision(12)));
      const rounded = (k) => (Math.abs(at(k)) > 20 * (high - low) ? at(k) : Number(at(k).toPrecision(3)));
      points = points.flatMap((point) => Array.from({ length: counts[i] }, (_, k) => [...point, rounded(k)]));
    });
    add(meta, points);
  }

  const remove = (index) =>
    change((next) => {
      next.seeds.splice(index, 1);
      if (index < next.selected) next.selected -= 1;
    });

  function removeNearest({ axes }, point, ranges) {
    const { view, seeds: all } = scene.now();
    const along = (seed, name) => (view.log[name] ? Math.log10(seed[name]) : (seed[name] ?? 0));
    const distances = all.map((seed) =>
      Math.hypot(...axes.map((name, i) => (along(seed, name) - point[i]) / (ranges[i][1] - ranges[i][0]) || 0)),
    );
    if (all.length) remove(distances.indexOf(Math.min(...distances)));
  }

  function undo() {
    const previous = earlier.pop();
    if (previous) scene.edit((next) => Object.assign(next, previous), { kind: "undo" });
  }

  document.addEventListener("scenechange", ({ detail: { before, kind } }) => {
    const now = scene.now();
    const variables = ({ model, view }) => String([model, Object.keys(view.window)]);
    if (!before || variables(before) !== variables(now)) earlier = [];
    else if (kind !== "undo" && JSON.stringify(before.seeds) !== JSON.stringify(now.seeds)) {
      earlier = [...earlier.slice(-MOST_UNDONE), { seeds: before.seeds, selected: before.selected }];
    }
  });
  document.addEventListener("keydown", (event) => {
    const typing = event.target.matches("input[type=text], textarea");
    if ((event.ctrlKey || event.metaKey) && event.key === "z" && !typing) undo();
  });
  Object.assign(actions, {
    "add-seed": (most) => add({ axes: [], most_seeds: most }, [[]]),
    "remove-seed": remove,
    "clear-seeds": () => change((next) => (next.seeds = [])),
    "undo-seeds": undo,
  });
  return { add, spread, removeNearest };
})();
