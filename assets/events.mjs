/**
 * Hear what `scene.announce` announces.
 * @param {string} name
 * @param {(detail: any) => unknown} listener
 */
export function on(name, listener) {
  document.addEventListener(name, (event) => listener(/** @type {CustomEvent} */ (event).detail));
}
