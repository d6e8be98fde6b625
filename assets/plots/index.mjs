/* What the plots can do beyond the classic scripts. */
import "./branches.mjs";
import "./export.mjs";
import "./space/gestures.mjs";
import "./space/view.mjs";
import "./special-points.mjs";
import "./window.mjs";
