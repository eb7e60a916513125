// For Breakline's other packages alone: any of this may change in any release.
export { explainOptions } from "@breakline/explain/internal";
export { pathOptions } from "@breakline/search/internal";
export { findCost, findDetector } from "./catalogue.js";
export { findMonitor } from "./watch.js";
