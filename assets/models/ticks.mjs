/* The marks of bifurcations under a slider. */
import { components, element, jobs, scene, useValue } from "../classic.mjs";

/** @typedef {{value: number, label: string}} Tick */
/** @typedef {{name: string, equations: string, parameters: Record<string, number>, points: Tick[]}} Known */

const APART = 0.045; // of the slider: the width of a mark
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
 * Those that would overlap share a mark.
 * @param {{path: string[], shipped: {equations: string, known: Known[]}, share: (value: number) => number, at: number}} props
 */
function Ticks({ path, shipped, share, at }) {
  const ticks = useValue(() => ticksFor(path[path.length - 1], shipped), "scenechange", "jobprogress");
  /** @type {Tick[][]} */
  const groups = [];
  for (const tick of ticks.filter(({ value }) => share(value) >= 0 && share(value) <= 1)) {
    const last = groups.at(-1);
    if (last && share(tick.value) - share(last[0].value) < APART) last.push(tick);
    else groups.push([tick]);
  }
  return groups.map((group) => {
    const more = group.length > MOST_NAMED ? [`and ${group.length - MOST_NAMED} more`] : [];
    const label = [...group.slice(0, MOST_NAMED).map((tick) => tick.label), ...more].join("\n");
    const [{ value }] = group;
    const onClick = () => scene.set(path, value, { kind: null });
    const className = Math.abs(share(value) - at) < APART ? "tick under-thumb" : "tick";
    return element("button", { key: value, className, "aria-label": label, style: { "--at": share(value) }, onClick });
  });
}

/** @param {{path: string[]}} props */
function Value({ path }) {
  return String(Number(useValue(() => scene.get(path) ?? 0, "scenechange").toPrecision(12))).replace("-", "−");
}

Object.assign(components, { Ticks, Value });
