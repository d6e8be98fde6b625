/* Dash components for the browser's own form controls, each bound to a path in the scene.
 * components/widgets.py builds them.
 */
const element = (...parts) => React.createElement(...parts);

/** Render again whenever one of these events changes what `read` gives, which must be JSON. */
function useValue(read, ...events) {
  const subscribe = React.useCallback((changed) => {
    events.forEach((name) => document.addEventListener(name, changed));
    return () => events.forEach((name) => document.removeEventListener(name, changed));
  }, []);
  return JSON.parse(React.useSyncExternalStore(subscribe, () => JSON.stringify(read() ?? null)));
}

/** The detail of the last such event. */
const useLatest = (() => {
  const latest = {};
  for (const name of ["conditions", "mistake"]) document.addEventListener(name, ({ detail }) => (latest[name] = detail));
  return (name) => useValue(() => latest[name], name);
})();

(() => {
  const STEPS = 500;
  const LOG_SLIDER_FROM = 100; // the ratio of a range's ends
  const TYPING_PAUSE_MS = 450;
  const usePath = (path) => useValue(() => scene.get(path), "scenechange");
  const shortened = (value, digits = 15) => (value === null ? "" : String(Number(value.toPrecision(digits))));

  /** A number, or a fraction such as 400/81. Anything else throws the reason. */
  function readNumber(text, { low = null, high = null, above, below }) {
    if (text.includes(",")) throw new Error(`"${text}" has a comma. Write decimals with a point, as in 0.5.`);
    const parts = text.replaceAll("−", "-").split("/");
    const numbers = parts.map((part) => (part.trim() ? Number(part) : NaN));
    const value = numbers[0] / (numbers[1] ?? 1);
    if (parts.length > 2 || !Number.isFinite(value)) throw new Error(`"${text}" is not a number.`);
    if (low !== null && value < low) throw new Error(`${text} is too small. The least is ${low}.`);
    if (high !== null && value > high) throw new Error(`${text} is too large. The most is ${high}.`);
    if ((above && value <= scene.get(above)) || (below && value >= scene.get(below))) {
      throw new Error("The lower end of a range must be below the upper end.");
    }
    return value;
  }

  function NumberBox({ path, label, limits = {}, placeholder }) {
    const value = usePath(path);
    const [draft, setDraft] = React.useState(null);
    const [focused, setFocused] = React.useState(false);
    const [refused, setRefused] = React.useState(false);
    React.useEffect(() => void (setDraft(null), setRefused(false)), [value]);
    const commit = () => {
      if (draft === null) return;
      try {
        scene.set(path, placeholder && !draft.trim() ? null : readNumber(draft, limits));
        if (refused) notify(null);
        setDraft(null);
        setRefused(false);
      } catch (error) {
        notify(`${label}: ${error.message}`);
        setRefused(true);
      }
    };
    return element("input", {
      type: "text",
      className: "number",
      value: draft ?? shortened(value, focused ? 15 : 6),
      title: shortened(value),
      placeholder,
      spellCheck: false,
      "aria-label": label,
      "aria-invalid": refused,
      onChange: (event) => setDraft(event.target.value),
      onFocus: ({ target }) => {
        ReactDOM.flushSync(() => setFocused(true));
        target.select();
      },
      onBlur: () => (setFocused(false), commit()),
      onKeyDown: (event) => event.key === "Enter" && commit(),
    });
  }

  function Slider({ path, label, ends, declared, ticks: shipped }) {
    const [low, high] = usePath(ends) ?? declared;
    const log = low > 0 && high >= LOG_SLIDER_FROM * low;
    const value = usePath(path) ?? low;
    const scale = log ? (x) => Math.log(Math.max(x, low / 2)) : (x) => x;
    const share = (x) => (scale(x) - scale(low)) / (scale(high) - scale(low));
    const valueAt = (step) => {
      if (step === 0 || step === STEPS) return step ? high : low;
      if (log) return Number((low * (high / low) ** (step / STEPS)).toPrecision(4));
      const unit = 10 ** Math.floor(Math.log10((high - low) / STEPS));
      return Number((Math.round((low + (step / STEPS) * (high - low)) / unit) * unit).toPrecision(12));
    };
    return element(
      "div",
      { className: "slider", style: { "--at": Math.min(Math.max(share(value), 0), 1) } },
      element("input", {
        type: "range",
        role: "slider",
        max: STEPS,
        value: Math.round(share(value) * STEPS),
        "aria-label": label,
        "aria-valuetext": shortened(value),
        onChange: (event) => scene.set(path, valueAt(Number(event.target.value)), { live: true }),
      }),
      shipped && element(nullcline_components.Ticks, { path, shipped, share, at: share(value) }),
    );
  }

  /** With an `action`, the choice is handed to that instead of being written into the scene. */
  function Select({ id, path, label, groups, action, argument, numeric, value: fixed }) {
    const bound = usePath(path ?? ["none"]);
    const value = (path ? bound : fixed) ?? "";
    const option = ([key, text]) => element("option", { key, value: key, hidden: key === "" }, text);
    const group = ([title, options]) =>
      title ? element("optgroup", { key: title, label: title }, options.map(option)) : options.map(option);
    const onChange = ({ target: { value } }) =>
      action ? act(action, { ...argument, value }) : scene.set(path, numeric ? Number(value) : value, { kind: null });
    return element("select", { id, value, onChange, "aria-label": label }, groups.map(group));
  }

  /** A checkbox, or with a `value` a radio button that sets it. */
  function Toggle({ path, label, value, className, children }) {
    const now = usePath(path);
    const radio = value !== undefined;
    const input = element("input", {
      type: radio ? "radio" : "checkbox",
      name: path.join("."),
      checked: radio ? now === value : Boolean(now),
      "aria-label": label,
      onChange: (event) => scene.set(path, radio ? value : event.target.checked, { kind: null }),
    });
    return element("label", { className, title: label }, input, children);
  }

  /** Text that is kept in the scene as it is typed, and handed to the server's `action` at each pause. */
  function TextBox({ id, path, label, action, placeholder, maxLength }) {
    const value = usePath(path) ?? "";
    const timer = React.useRef();
    const onChange = (event) => {
      scene.set(path, event.target.value);
      clearTimeout(timer.current);
      if (action) timer.current = setTimeout(act, TYPING_PAUSE_MS, action);
    };
    const plain = { spellCheck: false, autoCapitalize: "off", autoCorrect: "off", wrap: "off" };
    return element("textarea", { id, value, onChange, placeholder, maxLength, "aria-label": label, ...plain });
  }

  function Condition({ index, warning, children }) {
    const holds = Boolean(useLatest("conditions")?.[index]);
    const className = `condition ${holds ? "holds" : ""} ${warning ? "warning" : ""}`;
    const lamp = element("span", { className: "lamp", role: "img", "aria-label": holds ? "holds" : "does not hold" });
    return element("li", { className }, lamp, children);
  }

  /** A checkbox that only the style sheet reads. */
  const Reveal = ({ children, open }) => element("label", null, element("input", { key: open, type: "checkbox", defaultChecked: open }), children);

  /** MathJax rewrites what React drew, so other equations need other elements. Those that came and went
   * while it was loading would trip it, so none is drawn until then.
   */
  function Fresh({ source, children }) {
    const loaded = useValue(() => Boolean(window.MathJax?.typeset), "scriptloaded");
    return element("div", { key: source }, loaded && children);
  }

  document.addEventListener("load", () => scene.announce("scriptloaded"), true);
  Object.assign(nullcline_components, { Fresh, Reveal, NumberBox, Slider, Select, Toggle, TextBox, Condition });
})();
