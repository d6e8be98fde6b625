/* Talking to the server, which remembers nothing: any request can simply be sent again. */
const server = (() => {
  const LONGEST_WAIT_MS = 2000;
  const plainFetch = window.fetch.bind(window);
  const commands = []; // the first is on its way, and the rest wait for the scene that it will leave
  let waiting = 0;
  let serial = 0;

  function showWaiting(change) {
    waiting += change;
    const banner = document.getElementById("reconnecting");
    if (banner) banner.hidden = waiting === 0;
  }

  async function refused(response, body) {
    const { error } = await response.json().catch(() => ({}));
    if (JSON.parse(body).output === "reply.data") obey({ message: error });
    else notify(error);
  }

  // Dash's own requests pass through here too, so a restarted server loses none of them.
  window.fetch = async (...request) => {
    for (let attempt = 0; ; attempt++) {
      try {
        const response = await plainFetch(...request);
        await response.clone().arrayBuffer(); // a worker can die in the middle of its answer
        if ([502, 503, 504].includes(response.status)) throw new Error("No server is behind the proxy.");
        if (!response.ok && String(request[0]).includes("_dash-update")) refused(response.clone(), request[1].body);
        return response;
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

  /** Ask for a change that needs the server: see components/commands.py. Dash would drop all but the last. */
  function command(name, argument = null) {
    if (commands.push({ name, argument }) === 1) sendNext();
  }

  function sendNext() {
    const [next] = commands;
    if (!next) return;
    Object.assign(next, { asked: scene.now(), dialog: document.querySelector("dialog[open]") });
    document.body.dataset.state = "asking";
    setProps("command", { data: { name: next.name, argument: next.argument, scene: next.asked, serial: ++serial } });
  }

  const same = (a, b) => JSON.stringify(a) === JSON.stringify(b);

  /** The answer, except for what the user has changed since it was asked. */
  function merged(asked, answer, now) {
    if (same(asked, now)) return answer;
    if (![asked, answer, now].every((part) => part?.constructor === Object)) return now;
    return Object.fromEntries(Object.keys(answer).map((key) => [key, merged(asked[key], answer[key], now[key])]));
  }

  function apply(changes, { name, asked, dialog }) {
    const [now, answer] = [scene.now(), { ...asked, ...changes }];
    // Values and seeds that were meant for one model say nothing about another.
    const another = !same([answer.model, answer.own], [asked?.model, asked?.own]);
    const { tab, draft, exercise, own_lesson } = now ?? {};
    const kept = another && asked ? { ...asked, tab, draft, exercise, own_lesson } : now;
    if (!["fill-tab", "write-values", "apply-text"].includes(name)) dialog?.close(); // nobody pressed for those
    scene.replace(merged(asked, answer, kept), { kind: name });
  }

  function obey(reply) {
    const [sent, next] = commands;
    if (!reply || !sent) return;
    if (document.body.dataset.state === "asking") document.body.dataset.state = "ready";
    if (!reply.keep_message) notify(reply.message, reply.offer);
    if (reply.download) files.save(reply.download.name, new Blob([reply.download.text]));
    // Back was pressed again, or typing has gone on and its next pause will ask again.
    const retyped = sent.name === "fit-feeding" && sent.asked.compare.feeding?.text !== scene.now().compare.feeding?.text;
    if (!retyped && next?.name !== "open-address") {
      if (reply.changes) apply(reply.changes, sent);
      scene.announce("reply", { ...reply, command: sent.name });
    }
    commands.shift();
    sendNext();
  }

  return { post, command, obey, busy: () => commands.length > 0 };
})();

function notify(text, offer) {
  const props = offer && { children: offer.label, className: "link", "data-action": offer.action, "data-argument": JSON.stringify(offer.argument) };
  setProps("message-text", { children: offer ? [`${text} `, { namespace: "dash_html_components", type: "Button", props }] : (text ?? "") });
  setProps("message", { hidden: !text });
}

function base64(buffer) {
  return btoa(Array.from(new Uint8Array(buffer), (byte) => String.fromCharCode(byte)).join(""));
}

Object.assign(actions, { dismiss: () => notify(null) });

window.dash_clientside = Object.assign(window.dash_clientside ?? {}, {
  nullcline: {
    start: () => void setTimeout(act, 0, "read-address"),
    obey: (reply) => void setTimeout(server.obey, 0, reply),
    show: (picture) => void setTimeout(pictures.show, 0, picture),
  },
});
