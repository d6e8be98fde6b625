/* Setting boxes in lines, as words are set in a paragraph. */

/** @typedef {{width: number, ascent: number, descent: number}} Box */

/**
 * Each paragraph begins a line. A box that is wider than a line is given the `scale` at which it fits.
 * @template {Box} One
 * @param {{boxes: One[], gap: number}[]} paragraphs
 * @param {number} width
 * @param {number} leading between lines
 * @returns {{placed: {box: One, x: number, baseline: number, scale: number}[], height: number}}
 */
export function flow(paragraphs, width, leading) {
  const placed = [];
  let height = 0;
  for (const { boxes, gap } of paragraphs) {
    /** @type {{box: One, x: number, scale: number}[][]} */
    const lines = [];
    let x = Infinity;
    for (const box of boxes) {
      const scale = Math.min(width / box.width, 1);
      if (x + box.width > width) {
        lines.push([]);
        x = 0;
      }
      lines[lines.length - 1].push({ box, x, scale });
      x += box.width + gap;
    }
    for (const line of lines) {
      const baseline = height + Math.max(...line.map(({ box, scale }) => box.ascent * scale));
      placed.push(...line.map((one) => ({ ...one, baseline })));
      height = baseline + Math.max(...line.map(({ box, scale }) => box.descent * scale)) + leading;
    }
  }
  return { placed, height };
}
