/* The dialog that shows a link, and the snippet that embeds it. Both are built from the scene, not from the address. */
import { act, actions, components, element, React, scene } from "../classic.mjs";
import { on } from "../events.mjs";
import { asShared, subjectsOf } from "../exercises/stored.mjs";
import { embedSnippet, fragmentOf } from "./links.mjs";

/** @import { Subject } from "../exercises/stored.mjs" */

const LABELS = { scene: "This scene as it is", exercise: "The exercise, unsolved", lesson: "Your lesson, from its start" };
const LONG = 2000; // characters: some mail and chat programs cut a link there

/**
 * A page on plain HTTP has no `navigator.clipboard`, and a frame may be refused it.
 * @param {HTMLTextAreaElement} box
 */
async function copy(box) {
  box.select();
  if (document.execCommand("copy")) return true;
  return navigator.clipboard?.writeText(box.value).then(() => true, () => false) ?? false;
}

/** @param {{label: string, text: string, button: string, primary?: boolean}} props */
function Copyable({ label, text, button, primary }) {
  const box = React.useRef(/** @type {HTMLTextAreaElement | null} */ (null));
  const [status, setStatus] = React.useState("");
  React.useEffect(() => setStatus(""), [text]);
  const onClick = async () => setStatus(box.current && (await copy(box.current)) ? "Copied." : "It is selected: copy it by hand.");
  const onFocus = () => box.current?.select();
  return element(
    "div",
    { className: "stack" },
    element("textarea", { ref: box, readOnly: true, rows: 3, value: text, "aria-label": label, onFocus }),
    element(
      "div",
      { className: "button-row" },
      element("button", { onClick, disabled: !text, className: primary ? "primary" : "" }, button),
      element("small", { role: "status" }, status),
    ),
  );
}

function Share() {
  const [shown, setShown] = React.useState({ subject: "scene", subjects: /** @type {Subject[]} */ ([]), link: "", title: "" });
  React.useEffect(() => on("share", setShown), []);
  const { subject, subjects, link, title } = shown;
  /** @param {Subject} one */
  const option = (one) =>
    element(
      "label",
      { key: one },
      element("input", { type: "radio", name: "subject", checked: one === subject, onChange: () => announce(one) }),
      LABELS[one],
    );
  const caution = `This link has ${link.length} characters. If mail or chat cuts it short, send a file instead.`;
  const isLocal = ["localhost", "127.0.0.1", "[::1]"].includes(location.hostname);
  return element(
    React.Fragment,
    null,
    subjects.length > 1 && element("fieldset", { "aria-label": "What to share" }, subjects.map(option)),
    element(Copyable, { label: "Link", text: link, button: "Copy the link", primary: true }),
    link.length > LONG && element("small", null, caution),
    isLocal && element("small", null, "This address works only on this computer. For a class, open the page by the server's own name."),
    element("h3", null, "In a course's page"),
    element(Copyable, { label: "Snippet", text: link && embedSnippet(link, title), button: "Copy the snippet" }),
  );
}

/** @param {Subject} subject */
async function announce(subject) {
  const now = scene.now();
  const shared = asShared(now, subject);
  const link = location.origin + location.pathname + (await fragmentOf(shared));
  scene.announce("share", { subject, subjects: subjectsOf(now), link, title: shared.exercise?.title || "Nullcline" });
}

components.Share = Share;
actions.share = async (subject) => {
  await announce(subject ?? "scene");
  act("open-dialog", "share");
};
