/* What makes a diagram in one parameter complicated: a period-doubling cascade, and ranges with nothing stable. */

/** A special point. Those of cycles have a `period`. @typedef {{code: string, order: number, period?: number | null}} Note */

const DOUBLED_TWICE = 3; // a period drifts between one doubling and the next, so it can grow by less than 4
const LEAST_GAP = 0.005; // of the range

/**
 * The points of a cascade: the period doublings, and the other points of cycles among them. None, unless a cycle doubles three times over.
 * @template {Note} One
 * @param {One[]} notes
 * @returns {One[]} in the order of the parameter
 */
export function cascadeOf(notes) {
  const doublings = notes.filter(({ code, period }) => code === "PD" && period);
  const [periods, places] = [doublings.map(({ period }) => Number(period)), doublings.map(({ order }) => order)];
  if (doublings.length < 3 || Math.max(...periods) < DOUBLED_TWICE * Math.min(...periods)) return [];
  const among = notes.filter(({ period, order }) => period && order >= Math.min(...places) && order <= Math.max(...places));
  return among.sort((a, b) => a.order - b.order);
}

/** Whether these intervals leave part of a range uncovered. @type {(intervals: number[][], range: number[]) => boolean} */
export function leaveGap(intervals, [low, high]) {
  const least = LEAST_GAP * (high - low);
  let reached = low;
  for (const [from, to] of [...intervals].sort((a, b) => a[0] - b[0])) {
    if (from - reached > least) return true;
    reached = Math.max(reached, to);
  }
  return high - reached > least;
}
