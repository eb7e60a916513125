export * from "./catalogue.js";
export { adaptive } from "./adaptive/adaptive.js";
export type { AdaptiveState } from "./adaptive/state.js";
export { ar } from "./costs/ar.js";
export { arma } from "./costs/arma.js";
export { garch } from "./costs/garch.js";
export { vectorAr } from "./costs/var.js";
export { selectOrder, type OrderSelection } from "./order/select-order.js";
export { varLowrankDp } from "./dp/var-lowrank-dp.js";
export { varLowrankFixed } from "./fixed/var-lowrank-fixed.js";
export { varLowrankRolling } from "./rolling/var-lowrank-rolling.js";
export { varSurrogate } from "./surrogate/var-surrogate.js";
export { varFused } from "./fused/var-fused.js";
export { varTbss } from "./tbss/var-tbss.js";
export type { Transition } from "./model/lagged.js";
export type { VarDetails } from "./var/define.js";
export { chainDesign, changingFactorDesign, fixedFactorDesign } from "./toolkit/designs.js";
export type { VarDesign, VarRegime } from "./toolkit/designs.js";
export { drawVarDesign, simulateVarPreset, varPreset } from "./toolkit/presets.js";
export type { VarDraw, VarPresetName } from "./toolkit/presets.js";
export { grangerEdges, toDot, type GrangerEdge } from "./toolkit/network.js";
export { varPattern } from "./toolkit/patterns.js";
export { compareTransitions, type TransitionScores } from "./toolkit/scores.js";
export {
  simulateVar,
  transitionRadius,
  type VarSimulation,
  type VarSimulationSettings,
} from "./toolkit/simulate.js";
export { tarDp } from "./tar-dp/tar-dp.js";
export { tarFusedLasso } from "./tar-fused-lasso/tar-fused-lasso.js";
export type { Threshold, ThresholdDetails } from "./threshold/define.js";
export { ddl, type DdlDetails } from "./ddl/ddl.js";
export type { Layer } from "./ddl/networks.js";
export { predictRegime } from "./ddl/predictor.js";
