// For Breakline's other packages alone: any of this may change in any release.
export * from "./batch/coincidences.js";
