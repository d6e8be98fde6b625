/* The view for a frame in a course's page, which `?compact` asks for. view-compact.css lays it out. */
import { components, element, React, scene } from "../classic.mjs";
import { on } from "../events.mjs";
import { fragmentOf } from "../sharing/links.mjs";

export const isCompact = new URLSearchParams(location.search).has("compact");

function CompactTools() {
  const [href, setHref] = React.useState(location.pathname);
  const [findings, setFindings] = React.useState(false);
  React.useEffect(() => on("scenerest", async () => setHref(location.pathname + (await fragmentOf(scene.now())))), []);
  React.useEffect(() => void (document.body.dataset.findings = String(findings)), [findings]);
  return element(
    "div",
    { className: "button-row", id: "compact-tools" },
    element("button", { onClick: () => setFindings(!findings) }, findings ? "Sliders" : "Findings"),
    element("a", { href, target: "_blank", rel: "noopener" }, "Full page ↗"),
  );
}

components.CompactTools = isCompact ? CompactTools : () => null;
if (isCompact) {
  document.documentElement.dataset.compact = "";
  // A frame is as narrow as a tablet, but must not scroll like one.
  for (const sheet of document.styleSheets) sheet.disabled = Boolean(sheet.href?.includes("/stacked.css"));
}
