/* The marks of bifurcations under a slider. */
import { components, element, jobs, scene, useValue } from "../classic.mjs";

/** @typedef {{value: number, label: string}} Tick */
/** @typedef {{name: string, equations: string, parameters: Record<string, number>, points: Tick[]}} Known */

const APART = 0.06; // of the slider: the width of a mark
const MOST_NAMED = 4;

/**
 * From each diagram that is for the other parameters' present values.
 * @param {string} name
 * @param {{equations: string, known: Known[]}} shipped
 */
function ticksFor(name, shipped) {
  const { parameters } = scene.now();
  /** @param {Known} known */
  const fits = (known) =>
    known.name === name &&
    known.equations === shipped.equations &&
    Object.entries(known.parameters).every(([other, value]) => parameters[other] === value);
  const points = [...shipped.known, ...jobs.everFound("ticks")].filter(fits).flatMap((known) => known.points);
  return [...new Map(points.map((point) => [point.value.toPrecision(6), point])).values()].sort((a, b) => a.value - b.value);
}

/**
 * Those that would overlap share a mark, which is stretched over them all.
 * @param {{path: string[], shipped: {equations: string, known: Known[]}, share: (value: number) => number, at: number}} props
 */
function Ticks({ path, shipped, share, at }) {
  const ticks = useValue(() => ticksFor(path[path.length - 1], shipped), "scenechange", "jobprogress");
  /** @type {Tick[][]} */
  const groups = [];
  for (const tick of ticks.filter(({ value }) => share(value) >= 0 && share(value) <= 1)) {
    const last = groups.at(-1);
    if (last && share(tick.value) - share(last[last.length - 1].value) < APART) last.push(tick);
    else groups.push([tick]);
  }
  return groups.map((group) => {
    const more = group.length > MOST_NAMED ? [`and ${group.length - MOST_NAMED} more`] : [];
    const label = [...group.slice(0, MOST_NAMED).map((tick) => tick.label), ...more].join("\n");
    const [first, last] = [share(group[0].value), share(group[group.length - 1].value)];
    /** @param {MouseEvent & {currentTarget: HTMLElement}} event */
    const onClick = ({ clientX, currentTarget }) => {
      const { left, width } = currentTarget.getBoundingClientRect();
      const pressed = first + ((clientX - left) / width) * (last - first);
      const [nearest] = [...group].sort((a, b) => Math.abs(share(a.value) - pressed) - Math.abs(share(b.value) - pressed));
      scene.set(path, nearest.value, { kind: null });
    };
    const className = at > first - APART && at < last + APART ? "tick under-thumb" : "tick";
    return element("button", { key: first, className, "aria-label": label, style: { "--at": first, "--span": last - first }, onClick });
  });
}

/** @param {{path: string[]}} props */
function Value({ path }) {
  return String(Number(useValue(() => scene.get(path) ?? 0, "scenechange").toPrecision(12))).replace("-", "−");
}

Object.assign(components, { Ticks, Value });
