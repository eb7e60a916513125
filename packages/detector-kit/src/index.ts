export { failures, type Check } from "./check.js";
export { costChecks, type CostCheckSettings } from "./cost-checks.js";
export { detectorChecks, type DetectorCheckSettings } from "./detector-checks.js";
export { exhaustiveSearch, type ExhaustiveProblem } from "./exhaustive.js";
export { checkResultShape } from "./result-shape.js";
export type { SampleSettings } from "./sample.js";
