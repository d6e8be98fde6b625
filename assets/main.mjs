/* The one module that the page loads. Each of these adds its own components, actions and listeners. */
import "./exercises/exercise.mjs";
import "./exercises/lesson.mjs";
import "./exercises/pad.mjs";
import "./exercises/verdict.mjs";
import "./layout/main-place.mjs";
import "./models/editor.mjs";
import "./models/menu.mjs";
import "./models/ticks.mjs";
import "./plots/index.mjs";
import "./sharing/address.mjs";
import "./sharing/dialog.mjs";

// The last of the page's needs to reach Safari, Firefox and Chrome, in that order.
const isRecent = "CompressionStream" in window && CSS.supports("selector(:has(a))") && "toReversed" in Array.prototype;
document.getElementById("old-browser")?.toggleAttribute("hidden", isRecent);
