import { controls } from "../shared/controls.js";
import "./app.js";
import "./styles/grid.css";
import "./styles/panels.css";
import "./styles/shell.css";
import { applyTheme } from "./preferences.js";

// The shared styles go in a cascade layer, as an adopted sheet would otherwise override the page's own.
const shared = new CSSStyleSheet();
shared.replaceSync(`@layer controls { ${controls.cssText} }`);
document.adoptedStyleSheets = [shared];
applyTheme();
