// For Breakline's other packages alone: any of this may change in any release.
export { observeColumns } from "./column/observed.js";
