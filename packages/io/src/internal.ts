// For Breakline's other packages alone: any of this may change in any release.
export { readDate } from "./cells/date.js";
export { readOptions } from "./options.js";
export { rowStreamOptions } from "./stream/row-stream.js";
