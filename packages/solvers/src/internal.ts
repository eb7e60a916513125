// For Breakline's other packages alone: any of this may change in any release.
export { residualsOf, selectRows, supportOf } from "./data.js";
export * from "./fused/block-fused-lasso.js";
export * from "./fused/fused-lasso.js";
export * from "./fused/hold-out.js";
export * from "./fused/locate.js";
export {
  gaussianFamily,
  huberFamily,
  logisticFamily,
  poissonFamily,
  probitFamily,
} from "./glm/families.js";
export type { GlmFamily, RowDerivatives } from "./glm/families.js";
export * from "./glm/glm.js";
export * from "./glm/newton.js";
export * from "./glm/proximal-newton.js";
export * from "./lasso/group-lasso.js";
export * from "./lasso/range-lasso.js";
export { factorGram, refitSupport, solveGram } from "./least-squares/least-squares.js";
export type { GramFactor } from "./least-squares/least-squares.js";
export * from "./least-squares/moment-table.js";
export { addMoments, residualScatter, residualSquares } from "./least-squares/moments.js";
export * from "./least-squares/range-residuals.js";
export * from "./proximal/fista.js";
export * from "./segments/model.js";
export * from "./segments/partition.js";
export * from "./segments/programme.js";
export * from "./segments/refine.js";
