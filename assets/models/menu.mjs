/* The model menu: the user's recent work, the course's models and the catalogue, with a search box. */
import { button } from "../buttons.mjs";
import { act, actions, components, element, React, scene, useValue } from "../classic.mjs";
import { on } from "../events.mjs";
import { recent } from "./recent.mjs";
import { matching } from "./search.mjs";
import { described } from "./work.mjs";

/** @import { Kept } from "./work.mjs" */
/** @typedef {{title: string, summary: string, id?: string, source?: string, kept?: Kept}} Item */

const FIRST_RECENT = 4;
const WHEN = new Intl.DateTimeFormat(undefined, { dateStyle: "medium", timeStyle: "short" });

/** @param {Item} item */
const open = ({ id, kept }) => (kept ? act("open-kept", kept.stored) : act("open-model", { value: id }));

/**
 * @param {Item} item
 * @param {number} key
 */
function row(item, key) {
  const { id, title, summary, kept } = item;
  const when = kept && element("small", null, ` · ${WHEN.format(kept.time)}`);
  const props = { onClick: () => open(item), "data-model": id, "aria-current": id !== undefined && id === scene.now()?.model, title: summary };
  return element(
    "li",
    { key },
    element("button", props, element("span", null, element("b", null, title), when), element("small", null, summary)),
    kept && button("✕", "forget-kept", kept, { label: `Remove ${title} from your recent work`, className: "sign" }),
  );
}

/** @param {KeyboardEvent & {currentTarget: HTMLElement}} event */
function moveFocus(event) {
  const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
  if (!step) return;
  const stops = [.../** @type {NodeListOf<HTMLElement>} */ (event.currentTarget.querySelectorAll("input, li > :first-child"))];
  stops[stops.indexOf(/** @type {HTMLElement} */ (event.target)) + step]?.focus();
  event.preventDefault();
}

/** @param {{groups: [string, Item[]][], children: unknown}} props */
function ModelMenu({ groups, children }) {
  const [query, setQuery] = React.useState("");
  const [allRecent, setAllRecent] = React.useState(false);
  const own = useValue(recent, "menuopen", "recentchange").map((kept) => ({ ...described(kept.stored), kept }));
  useValue(() => scene.now()?.model, "menuopen");
  React.useEffect(() => on("menuopen", () => (setQuery(""), setAllRecent(false))), []);
  const { byTitle, others } = matching([...own, ...groups.flatMap(([, items]) => items)], query);
  /** @type {[string, Item[]][]} */
  const shown = query.trim()
    ? [["By name", byTitle], ["By description", others]]
    : [["Your recent work", allRecent ? own : own.slice(0, FIRST_RECENT)], ...groups];
  const listed = shown.filter(([, items]) => items.length);
  const older = element("button", { className: "link", onClick: () => setAllRecent(true) }, `Show all ${own.length}`);
  const group = (/** @type {[string, Item[]]} */ [title, items]) =>
    element(
      "section",
      { key: title },
      element("div", { className: "heading" }, element("h3", null, title), items[0].kept && !query && items.length < own.length && older),
      element("ul", null, items.map(row)),
    );
  const search = element("input", {
    type: "search",
    value: query,
    placeholder: "Search: Lorenz, chemostat, chaos…",
    "aria-label": "Search the models",
    onChange: (/** @type {{target: HTMLInputElement}} */ event) => setQuery(event.target.value),
    onKeyDown: (/** @type {KeyboardEvent} */ event) => event.key === "Enter" && query.trim() && listed.length && open(listed[0][1][0]),
  });
  const nothing = element("p", null, "No model has those words. You can type its equations.");
  return element(
    "div",
    { className: "model-menu", onKeyDown: moveFocus },
    element("div", { className: "toolbar" }, search, children),
    element("div", { className: "scrolling" }, listed.length ? listed.map(group) : nothing),
  );
}

components.ModelMenu = ModelMenu;
actions["open-models"] = () => {
  scene.announce("menuopen");
  act("open-dialog", "models");
  // On a phone the keyboard would cover the list.
  if (!matchMedia("(pointer: coarse)").matches) /** @type {HTMLElement} */ (document.querySelector("#models input")).focus();
};
