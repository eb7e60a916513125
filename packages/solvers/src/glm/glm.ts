import type { Matrix } from "@breakline/core-linalg";
import { ColumnTable } from "../column-table.js";
import { logisticFamily, POISSON_CAP, poissonFamily, type GlmFamily } from "./families.js";
import type { SmoothLoss } from "./newton.js";

/** A generalised linear model's loss and derivatives over any row range. */
export class Glm {
  readonly family: GlmFamily;
  readonly size: number;
  /** These three hold a value for each row of the range last given to `loss`. */
  readonly predictor: Float64Array;
  readonly slopes: Float64Array;
  readonly curvatures: Float64Array;
  /** Hands the memory on. The model must not be used afterwards. */
  readonly release: () => void;

  private readonly table: ColumnTable;
  private readonly response: Float64Array;
  private readonly every: readonly number[];
  private readonly row = { slope: 0.5, curvature: 0.5 };

  constructor(covariates: readonly Float64Array[], response: Float64Array, family: GlmFamily) {
    const size = covariates.length;
    this.family = family;
    this.size = size;
    this.table = new ColumnTable(covariates, response.length, 4);
    this.release = this.table.release;
    this.every = covariates.map((_, j) => j);
    this.response = this.table.vector(size);
    this.predictor = this.table.vector(size + 1);
    this.slopes = this.table.vector(size + 2);
    this.curvatures = this.table.vector(size + 3);
    this.response.set(response);
  }

  /** The loss of the rows `[start, end)`. */
  loss(coefficients: Float64Array, start: number, end: number): number {
    const { family, predictor, response, slopes, curvatures, row, table } = this;
    table.combine(coefficients, start, end, predictor);
    if (family === logisticFamily || family === poissonFamily) {
      const sum = family === logisticFamily ? table.functions.logistic : table.functions.poisson;
      return sum(
        predictor.byteOffset,
        response.byteOffset,
        start,
        end,
        slopes.byteOffset,
        curvatures.byteOffset,
        POISSON_CAP,
      );
    }
    let total = 0;
    for (let i = start; i < end; i++) {
      total += family.loss(predictor[i], response[i], row);
      slopes[i] = row.slope;
      curvatures[i] = row.curvature;
    }
    return total;
  }

  /** After `loss`: the gradient in `columns` (all where absent), in a buffer that the next call reuses. */
  gradient(start: number, end: number, columns?: readonly number[]): Float64Array {
    return this.table.products(this.slopes, start, end, columns);
  }

  /** After `loss`: sets `out` to the Hessian in `columns` (all where absent). */
  information(start: number, end: number, out: Matrix, columns = this.every): void {
    this.table.weightedGram(this.curvatures, start, end, columns, out);
  }

  /** The loss of a range, for `Newton`. */
  over(start: number, end: number): SmoothLoss {
    return {
      value: (point) => this.loss(point, start, end),
      derivatives: (_, gradient, hessian) => {
        const slopes = this.gradient(start, end);
        for (let j = 0; j < this.size; j++) gradient[j] = slopes[j];
        this.information(start, end, hessian);
      },
    };
  }
}
