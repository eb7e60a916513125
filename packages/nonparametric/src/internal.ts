// For Breakline's other packages alone: any of this may change in any release.
export { claspTasks } from "./clasp/clasp.js";
export { segmentWaveform, type WaveformSegmentation } from "./clasp/segment.js";
