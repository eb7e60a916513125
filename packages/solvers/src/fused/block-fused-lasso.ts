import type { Matrix } from "@breakline/core-linalg";
import { rowOf, zeros } from "@breakline/core-linalg/internal";
import type { RegressionData } from "../data.js";
import type { Functions } from "../generated/fused.js";
import { momentsOf } from "../least-squares/moments.js";
import type { FusedPenalty } from "./fused-lasso.js";
import { fusedKernel } from "./kernel.js";

/** A block with no signal in a covariate takes a proximal step of this weight. */
const LEAST_WEIGHT = 1e-6;

export interface BlockFusedSettings {
  /** Holds coefficient i of response i at 0, for regressing each column on the others. */
  readonly zeroDiagonal?: boolean;
}

export interface SweepSettings {
  /** Stops once no coefficient moves by more than this. */
  readonly tolerance?: number;
  /** For each response. */
  readonly maxSweeps?: number;
  /** Called after each response, with the share done. */
  readonly progress?: (fraction: number) => void;
}

/**
 * A coefficient matrix W for each block of rows, minimising half the residual sum of squares plus
 * jump·Σ‖W − previous W‖₁ + level·Σ‖W‖₁, with W = 0 before the first block. Each solve starts from
 * the last. Blocks longer than the number of covariates are kept as Gram matrices, others as rows.
 */
export class BlockFusedLasso {
  /** Block k is the rows `[edges[k], edges[k + 1])`, and may be empty. */
  readonly edges: readonly number[];
  readonly blocks: number;
  /** By response, then covariate, then block. It may be set, as a warm start. */
  readonly paths: Float64Array;
  /** The least jump penalty at which all coefficients are 0. */
  readonly largestJump: number;
  /** Hands the memory on. Nothing of this solver may be used afterwards. */
  readonly release: () => void;

  private readonly covariates: number;
  private readonly zeroDiagonal: boolean;
  private readonly functions: Functions;
  private readonly state: Float64Array;
  /** For each response, the state at zero coefficients. */
  private readonly initialStates: readonly Float64Array[];

  /** `edges` run from 0 to the number of rows. */
  constructor(data: RegressionData, edges: readonly number[], settings: BlockFusedSettings = {}) {
    const [rows, count, blocks] = [
      edges[edges.length - 1],
      data.covariates.length,
      edges.length - 1,
    ];
    const isGramForm = rows > blocks * count;
    const stateSize = isGramForm ? blocks * count : rows;
    const { functions, buffers, release } = fusedKernel.open({
      values: [Float64Array, count * stateSize],
      bounds: [Int32Array, edges.length],
      weights: [Float64Array, count * blocks],
      state: [Float64Array, stateSize],
      scratch: [Float64Array, 7 * blocks + 4],
      paths: [Float64Array, data.responses.length * count * blocks],
    });
    const { values, bounds, weights, state, scratch } = buffers;
    this.edges = edges;
    this.blocks = blocks;
    this.covariates = count;
    this.zeroDiagonal = settings.zeroDiagonal ?? false;
    this.functions = functions;
    this.release = release;
    this.paths = buffers.paths;
    this.state = state;
    bounds.set(edges);
    this.initialStates = isGramForm
      ? this.loadGrams(data, values, weights)
      : this.loadRows(data, values, weights);
    this.largestJump = this.largestSuffixSum(data, isGramForm);
    functions.prepare(
      values.byteOffset,
      bounds.byteOffset,
      blocks,
      count,
      +isGramForm,
      weights.byteOffset,
      state.byteOffset,
      scratch.byteOffset,
    );
  }

  /** Returns whether every response converged. */
  solve({ jump, level = 0 }: FusedPenalty, settings: SweepSettings = {}): boolean {
    const { tolerance = 1e-6, maxSweeps = 1000, progress } = settings;
    const { resume, sweep } = this.functions;
    let allConverged = true;
    this.initialStates.forEach((initial, response) => {
      const paths = this.paths.byteOffset + 8 * response * this.covariates * this.blocks;
      const fixed = this.zeroDiagonal ? response : -1;
      this.state.set(initial);
      resume(paths);
      let converged = false;
      let nonzeroOnly = false;
      for (let sweeps = 0; sweeps < maxSweeps && !converged; sweeps++) {
        const isStill: boolean = sweep(paths, jump, level, fixed, +nonzeroOnly) <= tolerance;
        converged = isStill && !nonzeroOnly;
        // Zero paths get a turn now and then, or a capped solve might never see them again.
        nonzeroOnly = !isStill && sweeps % 8 !== 7;
      }
      allConverged &&= converged;
      progress?.((response + 1) / this.initialStates.length);
    });
    return allConverged;
  }

  /** A copy of one block's coefficients: a row for each response. */
  coefficients(block: number): Matrix {
    const matrix = zeros(this.initialStates.length, this.covariates);
    for (let i = 0; i < matrix.data.length; i++)
      matrix.data[i] = this.paths[i * this.blocks + block];
    return matrix;
  }

  /** The squared Frobenius norm of the jump into each block; 0 for the first. */
  jumpSizes(): Float64Array {
    const { paths, blocks } = this;
    const sizes = new Float64Array(blocks);
    for (let first = 0; first < paths.length; first += blocks) {
      for (let k = 1; k < blocks; k++) sizes[k] += (paths[first + k] - paths[first + k - 1]) ** 2;
    }
    return sizes;
  }

  private loadGrams(
    data: RegressionData,
    values: Float64Array,
    weights: Float64Array,
  ): Float64Array[] {
    const { blocks, covariates: count, edges } = this;
    const states = data.responses.map(() => new Float64Array(blocks * count));
    for (let k = 0; k < blocks; k++) {
      const { gram, cross } = momentsOf(data, edges[k], edges[k + 1]);
      for (let j = 0; j < count; j++) {
        values.set(rowOf(gram, j), (j * blocks + k) * count);
        weights[j * blocks + k] = Math.max(LEAST_WEIGHT, gram.data[j * count + j]);
      }
      states.forEach((state, i) => state.set(rowOf(cross, i), k * count));
    }
    return states;
  }

  private loadRows(
    data: RegressionData,
    values: Float64Array,
    weights: Float64Array,
  ): readonly Float64Array[] {
    const { blocks, edges } = this;
    data.covariates.forEach((column, j) => {
      values.set(column, j * column.length);
      for (let k = 0; k < blocks; k++) {
        let squares = 0;
        for (let row = edges[k]; row < edges[k + 1]; row++) squares += column[row] ** 2;
        weights[j * blocks + k] = Math.max(LEAST_WEIGHT, squares);
      }
    });
    return data.responses;
  }

  private largestSuffixSum({ covariates }: RegressionData, isGramForm: boolean): number {
    const { blocks, edges } = this;
    let largest = 0;
    this.initialStates.forEach((state, i) => {
      covariates.forEach((column, j) => {
        if (this.zeroDiagonal && i === j) return;
        let total = 0;
        for (let k = blocks - 1; k >= 0; k--) {
          if (isGramForm) total += state[k * covariates.length + j];
          else
            for (let row = edges[k]; row < edges[k + 1]; row++) total += column[row] * state[row];
          largest = Math.max(largest, Math.abs(total));
        }
      });
    });
    return largest;
  }
}
