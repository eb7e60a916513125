// For Breakline's other packages alone: any of this may change in any release.
export { pValueCutoff } from "./check/cutoff.js";
export { checkOptions } from "./check/options.js";
export { invalidSince, resolveSince, type DateReader, type Since } from "./check/since.js";
export { whichIsBetter } from "./direction.js";
export { keepMeasured, mayBeToolOutput } from "./formats/read-results.js";
export { commitsOfTable, runsOfTable } from "./metrics/from-table.js";
export { mergeRuns } from "./run.js";
export { HISTORY_VERSION, isHistory } from "./store/lines.js";
export { standardUnit } from "./units.js";
