export * from "./catalogue.js";
export { adaptive } from "./adaptive/adaptive.js";
export { ar } from "./costs/ar.js";
export { arma } from "./costs/arma.js";
export { garch } from "./costs/garch.js";
export { vectorAr } from "./costs/var.js";
export { selectOrder, type OrderSelection } from "./shared/order/select-order.js";
export { varLowrankDp } from "./var/lowrank-dp/var-lowrank-dp.js";
export { varLowrankFixed } from "./var/lowrank-fixed/var-lowrank-fixed.js";
export { varLowrankRolling } from "./var/lowrank-rolling/var-lowrank-rolling.js";
export { varSurrogate } from "./var/surrogate/var-surrogate.js";
export { varFused } from "./var/fused/var-fused.js";
export { varTbss } from "./var/tbss/var-tbss.js";
export type { Transition } from "./shared/lagged.js";
export type { VarDetails } from "./var/shared/define.js";
export { chainDesign, changingFactorDesign, fixedFactorDesign } from "./var/toolkit/designs.js";
export type { VarDesign, VarRegime } from "./var/toolkit/designs.js";
export { drawVarDesign, simulateVarPreset, varPreset } from "./var/toolkit/presets.js";
export type { VarDraw, VarPresetName } from "./var/toolkit/presets.js";
export { grangerEdges, toDot, type GrangerEdge } from "./var/toolkit/network.js";
export { varPattern } from "./var/toolkit/patterns.js";
export { compareTransitions, type TransitionScores } from "./var/toolkit/scores.js";
export {
  simulateVar,
  transitionRadius,
  type VarSimulation,
  type VarSimulationSettings,
} from "./var/toolkit/simulate.js";
export { tarDp } from "./tar/dp/tar-dp.js";
export { tarFusedLasso } from "./tar/fused-lasso/tar-fused-lasso.js";
export type { Threshold, ThresholdDetails } from "./tar/shared/define.js";
export { ddl, type DdlDetails } from "./ddl/ddl.js";
export type { Layer } from "./ddl/networks.js";
export { predictRegime } from "./ddl/predictor.js";
export type { AutoregressionFit } from "./shared/fit.js";
