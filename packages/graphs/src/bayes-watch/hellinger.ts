import type { Matrix } from "@breakline/core-linalg";
import { dot, invertCholesky, logDeterminant } from "@breakline/core-linalg/internal";
import { multiplyVector, solveLower, zeros } from "@breakline/core-linalg/internal";
import { definiteFactor, factorOf } from "../shared/factors.js";
import type { Mixture } from "./model.js";

export interface Shape {
  readonly mean: Float64Array;
  readonly covariance: Matrix;
}

/** Bhattacharyya distances between two Gaussians: in all, and for each group alone and left out. */
export interface Distances {
  readonly whole: number;
  readonly alone: readonly number[];
  readonly without: readonly number[];
}

/** The Hellinger distance that goes with a Bhattacharyya distance. */
export function hellinger(distance: number): number {
  return Math.sqrt(-Math.expm1(-Math.max(0, distance)));
}

/** A mixture's own mean and covariance. */
export function shapeOf({ gaussians, logWeights }: Mixture): Shape {
  const width = gaussians[0].mean.length;
  const [mean, covariance] = [new Float64Array(width), zeros(width, width)];
  const weights = logWeights.map(Math.exp);
  gaussians.forEach((gaussian, k) =>
    gaussian.mean.forEach((value, j) => (mean[j] += weights[k] * value)),
  );
  gaussians.forEach((gaussian, k) => {
    const gap = gaussian.mean.map((value, j) => value - mean[j]);
    invertCholesky(gaussian.factor).data.forEach((entry, cell) => {
      covariance.data[cell] +=
        weights[k] * (entry + gap[Math.floor(cell / width)] * gap[cell % width]);
    });
  });
  return { mean, covariance };
}

/** For the average covariance and then the two, on some latents; `gap` is set against the first. */
function distanceOn(
  [average, ...sides]: readonly Matrix[],
  gap: Float64Array,
  nodes: readonly number[],
): { form: number; volume: number } {
  const own = sides.map((side) => logDeterminant(factorOf(side, nodes)));
  const factor = factorOf(average, nodes);
  const whitened = solveLower(
    factor,
    Float64Array.from(nodes, (node) => gap[node]),
  );
  return {
    form: dot(whitened, whitened) / 8,
    volume: logDeterminant(factor) / 2 - (own[0] + own[1]) / 4,
  };
}

/** Leaving a group out needs only its block of each inverse, so all groups take O(J³) together. */
export function compareShapes(
  before: Shape,
  after: Shape,
  groups: readonly (readonly number[])[],
): Distances {
  const gap = after.mean.map((value, j) => value - before.mean[j]);
  const average = {
    ...before.covariance,
    data: before.covariance.data.map((entry, cell) => (entry + after.covariance.data[cell]) / 2),
  };
  const covariances = [average, before.covariance, after.covariance];
  const inverses = covariances.map((covariance) => invertCholesky(definiteFactor(covariance)));
  const pull = multiplyVector(inverses[0], gap);
  const [whole, ...alone] = [groups.flat(), ...groups]
    .map((nodes) => distanceOn(covariances, gap, nodes))
    .map(({ form, volume }) => form + volume);
  const without = groups
    .map((nodes) => distanceOn(inverses, pull, nodes))
    .map(({ form, volume }) => whole - form + volume);
  return { whole, alone, without };
}
