export type { Baseline } from "./capa/baseline.js";
export { capa, type CapaDetails } from "./capa/capa.js";
export type { Episode } from "./capa/describe.js";
export { detectors } from "./catalogue.js";
export { cpop, type CpopDetails } from "./cpop/cpop.js";
export type { SearchDetails } from "./frame/define-search.js";
export { binseg, seeded, wbs } from "./greedy/binary-segmentation.js";
export { bottomUp } from "./greedy/bottom-up.js";
export { slidingWindow } from "./greedy/window.js";
export { mid, type MidDetails } from "./mid/mid.js";
export { focus } from "./online/focus.js";
export { optimal } from "./optimal/optimal.js";
export { penaltyPath, type PathStep, type PenaltyPath } from "./optimal/penalty-path.js";
export type { Penalty, PenaltyName } from "./penalty.js";

export * from "./deprecated.js";
