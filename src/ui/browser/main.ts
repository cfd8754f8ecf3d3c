import { controls } from "../shared/controls.js";
import "./app.js";
import "./styles/grid.css";
import "./styles/panels.css";
import "./styles/shell.css";
import { applyTheme } from "./preferences.js";

// In a layer, as an adopted sheet would otherwise win over the page's own.
const shared = new CSSStyleSheet();
shared.replaceSync(`@layer controls { ${controls.cssText} }`);
document.adoptedStyleSheets = [shared];
applyTheme();
