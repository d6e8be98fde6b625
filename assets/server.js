/* Talking to the server, which remembers nothing: any request can simply be sent again. */
const server = (() => {
  const LONGEST_WAIT_MS = 2000;
  const plainFetch = window.fetch.bind(window);
  let waiting = 0;
  let serial = 0;
  let asked = null;

  function showWaiting(change) {
    waiting += change;
    const banner = document.getElementById("reconnecting");
    if (banner) banner.hidden = waiting === 0;
  }

  const showRefusal = (response) => response.json().then(({ error }) => notify(error), () => {});

  // Dash's own requests pass through here too, so a restarted server loses none of them.
  window.fetch = async (...request) => {
    for (let attempt = 0; ; attempt++) {
      try {
        const response = await plainFetch(...request);
        await response.clone().arrayBuffer(); // a worker can die in the middle of its answer
        if (!response.ok && String(request[0]).includes("_dash-update")) showRefusal(response.clone());
        if (![502, 503, 504].includes(response.status)) return response;
      } catch (error) {
        if (error.name === "AbortError") throw error;
      }
      const shown = attempt > 0 ? 1 : 0; // one lost request is not worth a banner
      showWaiting(shown);
      await new Promise((resume) => setTimeout(resume, Math.min(100 * 2 ** attempt, LONGEST_WAIT_MS)));
      setTimeout(() => showWaiting(-shown), 300);
    }
  };

  async function post(route, body) {
    const prefix = JSON.parse(document.getElementById("_dash-config").textContent).requests_pathname_prefix;
    const headers = { "Content-Type": "application/json" };
    const response = await fetch(prefix + route, { method: "POST", headers, body: JSON.stringify(body) });
    const answer = await response.json().catch(() => ({ error: `The server answered ${response.status}.` }));
    if (!response.ok) throw new Error(answer.error);
    return answer;
  }

  /** Ask for a change that needs the server: see components/commands.py. */
  function command(name, argument = null) {
    asked = scene.now();
    document.body.dataset.state = "asking";
    setProps("command", { data: { name, argument, scene: asked, serial: ++serial } });
  }

  function obey(reply) {
    if (!reply) return;
    if (document.body.dataset.state === "asking") document.body.dataset.state = "ready";
    if (!reply.keep_message) notify(reply.message);
    if (reply.download) files.save(reply.download.name, new Blob([reply.download.text]));
    // Typing has gone on since this was asked, and its next pause asks again.
    if (reply.name === "fit-feeding" && asked.compare.feeding?.text !== scene.now().compare.feeding?.text) return;
    if (reply.changes) document.querySelector("dialog[open]")?.close();
    if (reply.changes) scene.replace({ ...scene.now(), ...reply.changes }, { kind: reply.name });
    scene.announce("reply", reply);
  }

  return { post, command, obey };
})();

function notify(text) {
  setProps("message-text", { children: text ?? "" });
  setProps("message", { hidden: !text });
}

Object.assign(actions, { dismiss: () => notify(null) });

window.dash_clientside = Object.assign(window.dash_clientside ?? {}, {
  nullcline: {
    start: () => void setTimeout(address.open),
    obey: (reply) => void setTimeout(server.obey, 0, reply),
    show: (picture) => void setTimeout(pictures.show, 0, picture),
  },
});
