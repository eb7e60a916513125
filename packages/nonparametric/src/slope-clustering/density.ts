import { fromRows, type Matrix } from "@breakline/core-linalg";
import { defineKernel, identity, rowOf } from "@breakline/core-linalg/internal";
import { countBelow } from "@breakline/core-stats/internal";
import { binary, type Functions } from "../generated/density.js";

const kernel = /* @__PURE__ */ defineKernel<Functions>(binary);

/** Beyond so many bandwidths a point weighs under 2e-8, and is left out. */
const REACH = 6;
/** Where the point that evens out an odd count lies. */
const FAR = 1e100;

/** An unnormalised kernel density: each point adds at most 1 to the mass. */
export interface Density {
  readonly measure: (place: Float64Array) => { mass: number; gradient: Float64Array };
  /** These two are at the place last measured. */
  readonly hessianTimes: (vector: Float64Array) => Float64Array;
  readonly hessian: () => Matrix;
  readonly release: () => void;
}

/** The points must rise in their first coordinate, so that those in reach form one run. */
export function openDensity(points: readonly Float64Array[]): Density {
  const width = points[0].length;
  const length = points.length + (points.length % 2);
  const { functions, buffers, release } = kernel.open({
    columns: [Float64Array, width * length],
    weights: [Float64Array, length],
    spare: [Float64Array, length],
    at: [Float64Array, width],
    given: [Float64Array, width],
    out: [Float64Array, width],
  });
  const { columns, weights, spare, at, given, out } = buffers;
  columns.fill(FAR);
  points.forEach((point, i) => point.forEach((value, j) => (columns[j * length + i] = value)));
  functions.attach(columns.byteOffset, 8 * length, width, weights.byteOffset, at.byteOffset);
  const firsts = columns.subarray(0, length);
  let [from, to, mass] = [0, 0, 0];

  function hessianTimes(vector: Float64Array): Float64Array {
    given.set(vector);
    functions.scatterTimes(from, to, given.byteOffset, spare.byteOffset, out.byteOffset);
    return out.map((value, j) => value - mass * vector[j]);
  }
  return {
    measure(place) {
      at.set(place);
      from = 16 * Math.floor(countBelow(firsts, place[0] - REACH) / 2);
      to = 16 * Math.ceil(countBelow(firsts, place[0] + REACH) / 2);
      mass = functions.weigh(from, to, REACH, out.byteOffset);
      return { mass, gradient: out.slice() };
    },
    hessianTimes,
    hessian: () => fromRows(Array.from(at, (_, j) => hessianTimes(rowOf(identity(width), j)))),
    release,
  };
}
