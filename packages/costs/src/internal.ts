// For Breakline's other packages alone: any of this may change in any release.
export { whiten } from "./noise/whiten.js";
export { centredProduct, preciseSums, rangeSum, type PreciseSums } from "./sums/precise-sums.js";
export { estimateDispersion } from "./totals/dispersion.js";
export { formulaOf, type SumFormula } from "./sums/sum-formula.js";
