// For Breakline's other packages alone: any of this may change in any release.
export { fileErrorReason } from "./file.js";
export { followFile } from "./follow.js";
export { checkWritable } from "./whole-file.js";
