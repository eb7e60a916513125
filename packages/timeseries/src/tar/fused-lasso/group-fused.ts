import type { Matrix } from "@breakline/core-linalg";
import { dot, largestEigenvalue, multiplyTransposed } from "@breakline/core-linalg/internal";
import { sum } from "@breakline/core-stats/internal";
import type { RegressionData } from "@breakline/solvers";
import { fista, MomentTable, residualsOf } from "@breakline/solvers/internal";

const ADMITTED_A_ROUND = 3;
/** A block may exceed the optimality condition by this share. */
const SLACK = 1e-3;

export interface GroupFusedEffort {
  readonly rounds: number;
  readonly tolerance: number;
  readonly maxIterations: number;
  readonly progress?: (fraction: number) => void;
}

const lengthOf = (values: Float64Array): number => Math.sqrt(dot(values, values));

/**
 * Half the residual squares plus penalty × Σ‖jump‖, in the Frobenius norm, where a block's
 * coefficients are the sum of the jumps up to it. Only nonzero jumps are held, and each solve starts
 * from the last.
 */
export class GroupFusedLasso {
  /** By block, in rising order. */
  jumps = new Map<number, Float64Array>();

  private readonly data: RegressionData;
  private readonly edges: readonly number[];
  private readonly size: number;

  /** Block k is the rows `[edges[k], edges[k + 1])`. */
  constructor(data: RegressionData, edges: readonly number[]) {
    this.data = data;
    this.edges = edges;
    this.size = data.responses.length * data.covariates.length;
  }

  /** Each response's residuals, for any data that is cut into the same blocks. */
  residuals(data = this.data, edges = this.edges): Float64Array[] {
    const width = data.covariates.length;
    const residuals = data.responses.map((values) => values.slice());
    const level = new Float64Array(this.size);
    const starts = [...this.jumps.keys(), edges.length - 1].map((block) => edges[block]);
    [...this.jumps.values()].forEach((jump, k) => {
      for (let cell = 0; cell < level.length; cell++) level[cell] += jump[cell];
      residuals.forEach((values, i) =>
        values.set(
          residualsOf(data, i, level.subarray(i * width), starts[k], starts[k + 1]),
          starts[k],
        ),
      );
    });
    return residuals;
  }

  /** The length of the gradient in each block's jump. At the optimum none is above the penalty. */
  pulls(): Float64Array {
    const { edges } = this;
    const squares = new Float64Array(edges.length - 1);
    for (const residuals of this.residuals()) {
      for (const column of this.data.covariates) {
        for (let k = squares.length - 1, total = 0; k >= 0; k--) {
          for (let row = edges[k]; row < edges[k + 1]; row++) total += residuals[row] * column[row];
          squares[k] += total * total;
        }
      }
    }
    return squares.map(Math.sqrt);
  }

  /** Admits the worst local peaks of the gradient, and solves for the jumps held, in turn. */
  solve(penalty: number, effort: GroupFusedEffort): void {
    for (let round = 0; round < effort.rounds; round++) {
      effort.progress?.(0);
      const pulls = this.pulls().map((pull, k) => (this.jumps.has(k) ? 0 : pull));
      const entering = [...pulls.keys()]
        .filter((k) => pulls[k] > (1 + SLACK) * penalty)
        .filter((k) => pulls[k] >= Math.max(pulls[k - 1] ?? 0, pulls[k + 1] ?? 0))
        .sort((a, b) => pulls[b] - pulls[a])
        .slice(0, ADMITTED_A_ROUND);
      const blocks = [...this.jumps.keys(), ...entering].sort((a, b) => a - b);
      if (blocks.length === 0 || (round > 0 && entering.length === 0)) return;
      this.solveFor(blocks, penalty, effort);
    }
  }

  private solveFor(blocks: readonly number[], penalty: number, effort: GroupFusedEffort): void {
    const { data, edges, size } = this;
    const starts = [...blocks, edges.length - 1].map((block) => edges[block]);
    const table = new MomentTable(data, starts);
    const stretches = blocks.map((_, k) => table.between(starts[k], starts[k + 1]));
    const partOf = (all: Float64Array, k: number): Float64Array =>
      all.subarray(k * size, (k + 1) * size);
    const point = new Float64Array(blocks.length * size);
    blocks.forEach((block, k) => partOf(point, k).set(this.jumps.get(block) ?? []));
    const level: Matrix = { ...stretches[0].cross, data: new Float64Array(size) };

    function gradient(jumps: Float64Array, out: Float64Array): void {
      level.data.fill(0);
      stretches.forEach(({ gram, cross }, k) => {
        for (let cell = 0; cell < size; cell++) level.data[cell] += jumps[k * size + cell];
        const fitted = multiplyTransposed(level, gram).data;
        for (let cell = 0; cell < size; cell++)
          out[k * size + cell] = fitted[cell] - cross.data[cell];
      });
      for (let cell = out.length - size - 1; cell >= 0; cell--) out[cell] += out[cell + size];
    }
    function shrink(jumps: Float64Array, step: number): void {
      blocks.forEach((_, k) => {
        const jump = partOf(jumps, k);
        const factor = Math.max(0, 1 - (step * penalty) / lengthOf(jump));
        for (let cell = 0; cell < size; cell++) jump[cell] *= factor;
      });
    }
    // The curvature is at most the sum of that in each jump, which acts on all later rows.
    const curvatures = blocks.map((_, k) =>
      largestEigenvalue(table.between(starts[k], starts[blocks.length]).gram),
    );
    fista({ gradient, shrink, step: 1 / (1.01 * sum(curvatures)) }, point, effort);
    const solved = blocks.map((block, k) => [block, partOf(point, k)] as const);
    this.jumps = new Map(solved.filter(([, jump]) => jump.some(Boolean)));
  }

  /** The length of the jump into each block. */
  jumpSizes(): Float64Array {
    const sizes = new Float64Array(this.edges.length - 1);
    for (const [block, jump] of this.jumps) sizes[block] = lengthOf(jump);
    return sizes;
  }
}
