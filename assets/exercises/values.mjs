/* Checking marked bifurcation values. components/marking/ checks the other sketches. */

/** @typedef {["right" | "wrong" | "missed" | "unjudged", string]} Line */
/** @typedef {{code: string, title: string, order: number}} Note a special point, at the value `order` */

const TOLERANCE = 0.03; // of the range on show
const GAVE_UP = "?";
const MOST_NAMED = 2;

/** @param {Note[]} notes */
function named(notes) {
  const titles = [...new Set(notes.map((note) => note.title))];
  const more = titles.length > MOST_NAMED ? `; and ${titles.length - MOST_NAMED} more close by` : "";
  return titles.slice(0, MOST_NAMED).join("; ") + more;
}

/**
 * A mark finds every point within reach of it, since a hand cannot part a cascade.
 * @param {number[]} marks
 * @param {Note[]} notes
 * @param {[number, number]} range
 * @param {boolean} isWhole whether the diagram was computed to its end with no warning
 * @returns {Line[]}
 */
export function checkValues(marks, notes, [low, high], isWhole) {
  const reach = TOLERANCE * (high - low);
  const points = notes.filter(({ code, order }) => code !== GAVE_UP && order >= low && order <= high).sort((a, b) => a.order - b.order);
  const isSure = isWhole && !notes.some(({ code }) => code === GAVE_UP);
  /** @type {(point: Note, mark: number) => number} */
  const away = (point, mark) => Math.abs(point.order - mark);
  /** @type {Line[]} */
  const lines = marks.map((mark, i) => {
    const name = `Mark ${i + 1}, at ${String(Number(mark.toPrecision(4))).replace(/^-/, "−")},`;
    const found = points.filter((point) => away(point, mark) <= reach).sort((a, b) => away(a, mark) - away(b, mark));
    if (mark < low || mark > high) return ["unjudged", `${name} is outside the picture.`];
    if (!found.length) {
      return isSure ? ["wrong", `${name} is not near a bifurcation.`] : ["unjudged", `${name} is near none that was found, but the diagram may be incomplete.`];
    }
    const isRepeated = found.every((point) => marks.slice(0, i).some((earlier) => away(point, earlier) <= reach));
    return isRepeated && found.length < 2 ? ["wrong", `${name} repeats an earlier mark.`] : ["right", `${name} is right. ${named(found)}.`];
  });
  let missed = points.filter((point) => !marks.some((mark) => away(point, mark) <= reach));
  while (missed.length) {
    const end = missed[0].order + 2 * reach;
    lines.push(["missed", `You missed this. ${named(missed.filter(({ order }) => order <= end))}.`]);
    missed = missed.filter(({ order }) => order > end);
  }
  return lines.length ? lines : [[isSure ? "right" : "unjudged", "No bifurcation was found in this range."]];
}
