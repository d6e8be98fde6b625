/* A link is "#", the scene's version, a dot, and its JSON, deflated, in URL-safe base64. components/links.py reads it. */

/** @param {{version: number}} scene */
export async function fragmentOf(scene) {
  const packed = new Blob([JSON.stringify(scene)]).stream().pipeThrough(new CompressionStream("deflate"));
  const bytes = new Uint8Array(await new Response(packed).arrayBuffer());
  const text = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
  return `#${scene.version}.${text.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "")}`;
}

/**
 * @param {string} link
 * @param {string} title what a screen reader calls the frame
 */
export function embedSnippet(link, title) {
  /** @param {string} text */
  const quoted = (text) => `"${text.replace(/[&"<>]/g, (sign) => `&#${sign.charCodeAt(0)};`)}"`;
  const source = quoted(link.replace("#", "?compact#"));
  return `<iframe src=${source} title=${quoted(title)} width="800" height="600" style="max-width: 100%; border: 1px solid #ccc"></iframe>`;
}
