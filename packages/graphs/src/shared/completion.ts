import type { Matrix } from "@breakline/core-linalg";
import { defineKernel, zeros, type Workspace } from "@breakline/core-linalg/internal";
import { binary, type Functions } from "../generated/laplace.js";
import { MOST_UNRESTRICTED_NODES, type Core } from "./decompose.js";
import { collinearError } from "./factors.js";

const STRIDE = 32;
const MOST_FREE_ENTRIES = (MOST_UNRESTRICTED_NODES * (MOST_UNRESTRICTED_NODES + 1)) / 2;
const LAYOUT = {
  filled: [Float64Array, STRIDE * STRIDE],
  masks: [Int32Array, STRIDE],
  list: [Int32Array, 2 * MOST_FREE_ENTRIES],
  factors: [Float64Array, MOST_FREE_ENTRIES],
  work: [Float64Array, MOST_FREE_ENTRIES * (MOST_FREE_ENTRIES + 8)],
} as const;

type Space = Workspace<Functions, typeof LAYOUT>;

const kernel = defineKernel<Functions>(binary);
let shared: Space | undefined;

function callOn(
  { buffers }: Space,
  size: number,
  call: (...values: number[]) => number | void,
): number | void {
  const { filled, masks, list, factors, work } = buffers;
  return call(
    size,
    filled.byteOffset,
    masks.byteOffset,
    list.byteOffset,
    factors.byteOffset,
    work.byteOffset,
  );
}

/** Completes the core's correlations in the kernel's memory. `roots` turn them back into `scale`. */
function completeCorrelations(
  { rows, data }: Matrix,
  { nodes, neighbours }: Core,
): { space: Space; roots: number[] } {
  const space = (shared ??= kernel.open(LAYOUT));
  const { filled, masks } = space.buffers;
  const roots = nodes.map((node) => Math.sqrt(data[node * rows + node]));
  for (let a = 0; a < nodes.length; a++) {
    masks[a] = 0;
    for (const other of neighbours[a]) masks[a] |= 1 << other;
    for (let b = 0; b < nodes.length; b++) {
      filled[a * STRIDE + b] = data[nodes[a] * rows + nodes[b]] / (roots[a] * roots[b]);
    }
    filled[a * STRIDE + nodes.length] = 0;
  }
  callOn(space, nodes.length, space.functions.complete);
  return { space, roots };
}

/** The matrix that agrees with `scale` on the core's nodes and edges, and has a sparse inverse. */
export function complete(scale: Matrix, core: Core): Matrix {
  const { space, roots } = completeCorrelations(scale, core);
  const result = zeros(roots.length, roots.length);
  roots.forEach((first, a) => {
    roots.forEach((second, b) => {
      result.data[a * roots.length + b] = space.buffers.filled[a * STRIDE + b] * first * second;
    });
  });
  return result;
}

/** ln I(degrees, scale) − ln I(degrees, identity) by Laplace's method: exact on chordal graphs. */
export function laplaceRatio(core: Core, degrees: number, scale: Matrix): number {
  const { space, roots } = completeCorrelations(scale, core);
  const { filled, factors, work } = space.buffers;
  const volume = space.functions.logVolume(
    roots.length,
    filled.byteOffset,
    factors.byteOffset,
    work.byteOffset,
  );
  const curvature = Number(callOn(space, roots.length, space.functions.logCurvature));
  let ratio = -0.5 * ((degrees - 2) * volume + curvature);
  for (let a = 0; a < roots.length; a++)
    ratio -= (degrees + core.neighbours[a].length) * Math.log(roots[a]);
  if (Number.isNaN(ratio)) throw collinearError();
  return ratio;
}
