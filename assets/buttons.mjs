import { act, element } from "./classic.mjs";

/**
 * A button that runs an action, like `button` in components/widgets.py. A `label` names one that shows only a sign.
 * @param {unknown} content
 * @param {string} action
 * @param {unknown} [argument]
 * @param {{label?: string, className?: string, disabled?: boolean, title?: string}} [more]
 */
export function button(content, action, argument, { label, ...more } = {}) {
  const props = { type: "button", onClick: () => act(action, argument), title: label, "aria-label": label, ...more };
  return element("button", props, content);
}
