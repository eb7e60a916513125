// H(T) = ξ·exp(βᵀz), where H = Σ α·(I-spline), and ξ is a mixture of Weibulls of shape ψ and scale ν.
import { defineKernel, dot } from "@breakline/core-linalg/internal";
import { addNormalPrior, defineBlocks, onBlocks } from "../blocks.js";
import { binary, type Functions } from "../generated/weibull-mixture.js";
import type { Model } from "../posterior.js";
import { breakSticks, stickGradient, stickWeights } from "../sticks.js";
import type { BultmSettings } from "./options.js";
import type { Splines } from "./splines.js";

const kernel = /* @__PURE__ */ defineKernel<Functions>(binary);

const COEFFICIENT_VARIANCE = 1e6;
const JITTER = 0.1;

export interface BultmData {
  readonly times: Float64Array;
  readonly events: Float64Array;
  readonly covariates: readonly Float64Array[];
  readonly splines: Splines;
}

export interface BultmDraw {
  readonly coefficients: Float64Array;
  readonly splineWeights: Float64Array;
  readonly weights: Float64Array;
  readonly shapes: Float64Array;
  readonly logScales: Float64Array;
}

/** `heights` are the splines' at the time in question. */
export function survivalUnder(
  draw: BultmDraw,
  heights: Float64Array,
  covariates: readonly number[],
): number {
  const residual = Math.log(dot(draw.splineWeights, heights)) - dot(draw.coefficients, covariates);
  let survival = 0;
  for (let l = 0; l < draw.weights.length; l++) {
    survival +=
      draw.weights[l] * Math.exp(-Math.exp(draw.shapes[l] * (residual - draw.logScales[l])));
  }
  return survival;
}

export function bultmModel(
  { times, events, covariates, splines }: BultmData,
  { components, splineRate }: Pick<BultmSettings, "components" | "splineRate">,
): Model<BultmDraw> {
  const length = times.length + (times.length % 2);
  const width = covariates.length;
  const { functions, buffers, release } = kernel.open({
    basis: [Float64Array, 2 * length * splines.count],
    design: [Float64Array, length * width],
    status: [Float64Array, 2 * length],
    transform: [Float64Array, 2 * length],
    predictor: [Float64Array, length],
    given: [Float64Array, Math.max(width, splines.count)],
    out: [Float64Array, Math.max(width, splines.count)],
    mixture: [Float64Array, 4 * components],
    scratch: [Float64Array, 6 * components],
    sums: [Float64Array, 6 * components],
  });
  const { basis, design, status, given, out, mixture, sums } = buffers;
  const [transformAt, predictorAt] = [buffers.transform.byteOffset, buffers.predictor.byteOffset];
  const bytes = 8 * length;
  // The subject that evens out an odd count repeats the first time, and weighs nothing.
  for (let row = 0; row < length; row++) {
    const { heights, slopes } = splines.at(times[row % times.length]);
    heights.forEach((height, j) => (basis[2 * j * length + row] = height));
    slopes.forEach((slope, j) => (basis[(2 * j + 1) * length + row] = slope));
  }
  covariates.forEach((values, j) => design.set(values, j * length));
  status.fill(1, length, length + times.length).set(events);

  const blocks = defineBlocks({
    coefficients: width,
    logSplineWeights: splines.count,
    logShapes: components,
    logScales: components,
    sticks: components - 1,
  });
  const [logWeights, shares] = [new Float64Array(components), new Float64Array(components)];

  const density = onBlocks(blocks, (at, by) => {
    given.set(at.coefficients);
    functions.combine(bytes, design.byteOffset, width, given.byteOffset, predictorAt);
    for (let j = 0; j < splines.count; j++) given[j] = Math.exp(at.logSplineWeights[j]);
    functions.combine(2 * bytes, basis.byteOffset, splines.count, given.byteOffset, transformAt);
    let total = breakSticks(at.sticks, logWeights);
    for (let l = 0; l < components; l++) {
      mixture[4 * l] = logWeights[l];
      mixture[4 * l + 1] = Math.exp(at.logShapes[l]);
      mixture[4 * l + 2] = at.logShapes[l];
      mixture[4 * l + 3] = at.logScales[l];
    }
    total += functions.likelihood(
      bytes,
      transformAt,
      predictorAt,
      status.byteOffset,
      mixture.byteOffset,
      components,
      buffers.scratch.byteOffset,
      sums.byteOffset,
    );

    // An exponential prior on x gives ln x the log density ln x − rate·x.
    for (let l = 0; l < components; l++) {
      const shape = mixture[4 * l + 1];
      const scale = Math.exp(at.logScales[l]);
      total += at.logShapes[l] - shape + at.logScales[l] - scale;
      shares[l] = sums[6 * l] + sums[6 * l + 1];
      by.logShapes[l] = sums[6 * l + 2] + sums[6 * l + 3] + 1 - shape;
      by.logScales[l] = sums[6 * l + 4] + sums[6 * l + 5] + 1 - scale;
    }
    stickGradient(at.sticks, shares, by.sticks);
    functions.project(2 * bytes, basis.byteOffset, splines.count, transformAt, out.byteOffset);
    for (let j = 0; j < splines.count; j++) {
      total += at.logSplineWeights[j] - splineRate * given[j];
      by.logSplineWeights[j] = 1 + given[j] * (out[j] - splineRate);
    }
    functions.project(bytes, design.byteOffset, width, predictorAt, out.byteOffset);
    for (let j = 0; j < width; j++) by.coefficients[j] = out[j];
    return total + addNormalPrior(at.coefficients, COEFFICIENT_VARIANCE, by.coefficients);
  });

  return {
    density,
    release,
    start(random) {
      const position = random.normals(blocks.size).map((value) => JITTER * value);
      blocks.of(position).coefficients.fill(0);
      return position;
    },
    read(position) {
      const { coefficients, logSplineWeights, logShapes, logScales, sticks } = blocks.of(position);
      const [splineWeights, shapes] = [logSplineWeights, logShapes].map((logs) =>
        logs.map(Math.exp),
      );
      return { coefficients, splineWeights, weights: stickWeights(sticks), shapes, logScales };
    },
  };
}
