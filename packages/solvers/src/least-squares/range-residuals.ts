import type { PreparedCost } from "@breakline/core";
import { requireWithin } from "@breakline/core/internal";
import { defineKernel } from "@breakline/core-linalg/internal";
import type { RegressionData } from "../data.js";
import { binary, type Functions } from "../generated/ranges.js";

const kernel = /* @__PURE__ */ defineKernel<Functions>(binary);

/** Longer series keep their running sums at every few rows, to stay within this. */
const MOST_SUM_BYTES = 2 ** 26;
const MOST_COVARIATES = 1000;
const BATCH = 512;

export type RangeResiduals = Required<
  Pick<PreparedCost, "evaluate" | "evaluateStarts" | "evaluateEnds">
>;

/**
 * The least-squares residual sum of squares of any row range, summed over the responses, in a time
 * that does not depend on its length. Collinear covariates and ranges of any size are allowed.
 * Rounding is relative to the range's own sums of squares, so centre the data first where the
 * model has an intercept.
 */
export function rangeResiduals({ covariates, responses }: RegressionData): RangeResiduals {
  const count = covariates.length;
  requireWithin(count, {
    subject: "Least squares over segments",
    unit: "covariates",
    limit: MOST_COVARIATES,
    instead: "Use a sparse method, such as hd-lasso.",
  });
  const rows = responses[0].length;
  const width = count + responses.length;
  const cells = (count * (count + 1)) / 2 + responses.length * (count + 1);
  const spacing = Math.max(1, Math.ceil((16 * cells * rows) / MOST_SUM_BYTES));
  const { functions, buffers } = kernel.open({
    table: [Float64Array, (rows + 2) * width],
    sums: [Float64Array, 2 * cells * (Math.floor(rows / spacing) + 1)],
    scratch: [Float64Array, 3 * cells + 2 * count + 2],
    results: [Float64Array, BATCH + 1],
  });
  const { table, sums, scratch, results } = buffers;
  [...covariates, ...responses].forEach((column, j) => {
    for (let row = 0; row < rows; row++) table[row * width + j] = column[row];
  });
  const { prepare, growEnds, growStarts } = functions;
  prepare(
    table.byteOffset,
    rows,
    count,
    width,
    cells,
    spacing,
    sums.byteOffset,
    scratch.byteOffset,
  );
  const pointer = results.byteOffset;

  return {
    evaluate(start, end) {
      growEnds(start, end, 1, pointer);
      return results[0];
    },
    evaluateEnds(start, firstEnd, total, out) {
      for (let done = 0; done < total; done += BATCH) {
        const size = Math.min(BATCH, total - done);
        growEnds(start, firstEnd + done, size, pointer);
        for (let i = 0; i < size; i++) out[done + i] = results[i];
      }
    },
    evaluateStarts(firstStart, total, end, out) {
      for (let left = total; left > 0; left -= BATCH) {
        const size = Math.min(BATCH, left);
        growStarts(firstStart + left - 1, size, end, pointer);
        for (let i = 0; i < size; i++) out[left - 1 - i] = results[i];
      }
    },
  };
}
