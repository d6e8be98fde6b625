/** So that "rossler" finds Rössler, and "predator prey" finds "predator-prey". @param {string} text */
const plain = (text) => text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase().replace(/[-–,.]/g, " ");

/**
 * The items that have every word of the query. Those that have them in their titles come first.
 * @template {{title: string, id?: string, summary?: string, source?: string}} Item
 * @param {Item[]} items
 * @param {string} query
 */
export function matching(items, query) {
  const words = plain(query).split(/\s+/);
  /** @param {(string | undefined)[]} texts */
  const has = (...texts) => words.every((word) => plain(texts.join(" ")).includes(word));
  const byTitle = items.filter((item) => has(item.title, item.id));
  return { byTitle, others: items.filter((item) => !byTitle.includes(item) && has(item.title, item.summary, item.source)) };
}
