import { defineKernel, type Buffers, type Workspace } from "@breakline/core-linalg/internal";
import { logGamma } from "@breakline/core-stats/internal";
import { binary, type Functions } from "../generated/variance-effect.js";
import { halfCauchyEvidence, modalVariance } from "./half-cauchy.js";
import type { PriscaOptions } from "./options.js";

const kernel = /* @__PURE__ */ defineKernel<Functions>(binary);

const ARRAYS = [
  "residuals",
  "effect",
  "shapes",
  "numerators",
  "factors",
  "probabilities",
  "freeConstants",
  "baselineConstants",
] as const;
type Layout = Record<(typeof ARRAYS)[number], readonly [Float64ArrayConstructor, number]>;

export type EffectPrior = Pick<PriscaOptions, "prior" | "priorShape">;

/**
 * Works out the posterior of one effect given the others. An effect multiplies the precision by an
 * unknown factor from an unknown cell on; a baseline effect is known to start at the first.
 */
export class EffectUpdater {
  /** Each cell's sum of squares times the expected product of all effects. */
  readonly residuals: Float64Array;
  /** After `update`: where that effect starts. */
  readonly probabilities: Float64Array;
  /** After `update`: the sum of the residuals. */
  residualSum = 0.5;
  private readonly workspace: Workspace<Functions, Layout>;
  private readonly prior: EffectPrior;
  /** The number of values from each cell on. */
  private readonly tailCounts: Float64Array;

  /** `counts` has the number of values in each cell. Call `release` afterwards. */
  constructor(counts: Float64Array, prior: EffectPrior, hasBaseline: boolean) {
    const padded = counts.length + (counts.length & 1);
    const layout = Object.fromEntries(ARRAYS.map((name) => [name, [Float64Array, padded]]));
    this.workspace = kernel.open(layout as unknown as Layout);
    this.prior = prior;
    const { buffers } = this.workspace;
    this.residuals = buffers.residuals.subarray(0, counts.length);
    this.probabilities = buffers.probabilities.subarray(0, counts.length);
    this.tailCounts = new Float64Array(counts.length);
    for (let cell = counts.length - 1, tail = 0; cell >= 0; cell--) {
      this.tailCounts[cell] = tail += counts[cell];
    }
    this.tabulate(counts, hasBaseline, buffers);
  }

  private tabulate(counts: Float64Array, hasBaseline: boolean, buffers: Buffers<Layout>): void {
    const { prior, priorShape } = this.prior;
    const { shapes, numerators, freeConstants, baselineConstants } = buffers;
    const first = counts.findIndex((count) => count > 0);
    const places = counts.filter((count) => count > 0).length - (hasBaseline ? 1 : 0);
    const normaliser = priorShape * Math.log(priorShape) - logGamma(priorShape);
    // A change at an empty cell could not be told from one at the next, so it gets no prior weight.
    freeConstants.fill(-Infinity);
    baselineConstants.fill(-Infinity);
    counts.forEach((count, cell) => {
      if (count === 0) return;
      const shape = priorShape + this.tailCounts[cell] / 2;
      const isLaplace = prior === "gamma-laplace" && shape > 1;
      // Laplace's approximation comes to Stirling's for the gamma function, and the mode for the mean.
      const stirling =
        (shape - 0.5) * Math.log(shape - 1) - (shape - 1) + Math.log(2 * Math.PI) / 2;
      const gamma = normaliser + (isLaplace ? stirling : logGamma(shape));
      const constant = prior === "half-cauchy" ? 0 : gamma;
      shapes[cell] = shape;
      numerators[cell] = isLaplace ? shape - 1 : shape;
      if (hasBaseline && cell === first) baselineConstants[cell] = constant;
      else freeConstants[cell] = constant - Math.log(places);
    });
  }

  private addHalfCauchyEvidence(): void {
    const { factors, probabilities } = this.workspace.buffers;
    for (let cell = 0; cell < this.tailCounts.length; cell++) {
      if (probabilities[cell] === -Infinity) continue;
      const variance = modalVariance(this.tailCounts[cell], factors[cell]);
      probabilities[cell] += halfCauchyEvidence(this.tailCounts[cell], factors[cell], variance);
      factors[cell] = 1 / variance;
    }
  }

  /** Updates the effect's expected factor at each cell, and returns its term of the bound. */
  update(expected: Float64Array, isBaseline: boolean): number {
    const { functions, buffers } = this.workspace;
    const bytes = buffers.effect.byteLength;
    const residuals = buffers.residuals.byteOffset;
    const effect = buffers.effect.byteOffset;
    const factors = buffers.factors.byteOffset;
    const weights = buffers.probabilities.byteOffset;
    const constants = (isBaseline ? buffers.baselineConstants : buffers.freeConstants).byteOffset;
    buffers.effect.fill(1, expected.length).set(expected);
    functions.removeEffect(bytes, residuals, effect, constants, factors, weights);
    if (this.prior.prior === "half-cauchy") this.addHalfCauchyEvidence();
    else {
      const [shapes, numerators] = [buffers.shapes.byteOffset, buffers.numerators.byteOffset];
      functions.addGammaEvidence(
        bytes,
        this.prior.priorShape,
        shapes,
        numerators,
        factors,
        weights,
      );
    }
    const logEvidence = functions.normalise(bytes, weights);
    this.residualSum = functions.restoreEffect(bytes, weights, factors, effect, residuals);
    expected.set(buffers.effect.subarray(0, expected.length));
    return logEvidence + this.residualSum / 2;
  }

  release(): void {
    this.workspace.release();
  }
}
