/**
 * Hear what `scene.announce` announces.
 * @param {string} name
 * @param {(detail: any) => unknown} listener
 * @returns {() => void} stops listening
 */
export function on(name, listener) {
  /** @param {Event} event */
  const hear = (event) => listener(/** @type {CustomEvent} */ (event).detail);
  document.addEventListener(name, hear);
  return () => document.removeEventListener(name, hear);
}
