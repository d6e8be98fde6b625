/* The address bar holds the whole scene, after the #, which never reaches a server's URL limit.
 * The form is "#1." and the scene's JSON, deflated, in URL-safe base64. components/links.py reads it.
 */
const address = (() => {
  const ONE_STEP_WITHIN_MS = 2000;
  let last = { kind: null, time: 0 };
  let writing = Promise.resolve();

  async function fragment(value) {
    const packed = new Blob([JSON.stringify(value)]).stream().pipeThrough(new CompressionStream("deflate"));
    const text = base64(await new Response(packed).arrayBuffer());
    return `#${value.version}.${text.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "")}`;
  }

  async function write(value, kind) {
    const hash = await fragment(value);
    if (hash === location.hash) return;
    const continues = kind !== null && kind === last.kind && Date.now() - last.time < ONE_STEP_WITHIN_MS;
    const method = continues || ["open-address", "fill-tab"].includes(kind) ? "replaceState" : "pushState";
    history[method](null, "", location.pathname + hash);
    last = { kind, time: Date.now() };
  }

  function open() {
    server.command("open-address", {
      fragment: location.hash.slice(1),
      model: new URLSearchParams(location.search).get("model"),
    });
  }

  async function copy() {
    await writing;
    try {
      await navigator.clipboard.writeText(location.href);
      notify("The link is copied. It holds this whole scene.");
    } catch {
      // Browsers keep the clipboard from pages on plain HTTP, and from frames.
      prompt("Copy this link. It holds the whole scene.", location.href);
    }
  }

  document.addEventListener("scenerest", ({ detail }) => {
    const value = scene.now();
    writing = writing.then(() => write(value, detail.kind)).catch(() => {}); // Safari rations history entries
  });
  window.addEventListener("popstate", open);
  Object.assign(actions, { "copy-link": copy });
  return { open, written: () => writing };
})();

function base64(buffer) {
  return btoa(Array.from(new Uint8Array(buffer), (byte) => String.fromCharCode(byte)).join(""));
}
