// For Breakline's other packages alone: any of this may change in any release.
export { folded } from "../html/table.js";
export { code, jsonScript } from "../markup.js";
export { fill, find } from "./dom.js";
