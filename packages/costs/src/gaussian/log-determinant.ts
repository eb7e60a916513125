import { requireWithin } from "@breakline/core/internal";
import { cholesky, logDeterminant, symmetricEigen, zeros } from "@breakline/core-linalg/internal";
import { centredProduct, preciseSums, rangeSum } from "../sums/precise-sums.js";
import { flooredLog } from "./variance-floor.js";

const MOST_RUNNING_SUMS = 100_000_000;

/**
 * ln det of a segment's covariance, about its own mean or about zero, with each eigenvalue floored
 * as `flooredLog` does.
 */
export function segmentLogDeterminant(
  columns: readonly Float64Array[],
  aboutOwnMean: boolean,
): (start: number, end: number) => number {
  const size = columns.length;
  requireWithin(((size * (size + 3)) / 2) * (columns[0]?.length ?? 0), {
    subject: "A covariance cost",
    unit: "running sums (rows times pairs of columns)",
    limit: MOST_RUNNING_SUMS,
    instead: "Choose fewer `columns`, or use the cost mean or empirical.",
  });
  const sums = columns.map((values) => preciseSums(values));
  const products = columns.map((values, i) =>
    columns.slice(0, i + 1).map((other) => preciseSums(values, other)),
  );
  const covariance = zeros(size, size);
  const work = zeros(size, size);

  return (start, end) => {
    for (let i = 0; i < size; i++) {
      for (let j = 0; j <= i; j++) {
        const scatter = aboutOwnMean
          ? centredProduct(products[i][j], sums[i], sums[j], start, end)
          : rangeSum(products[i][j], start, end);
        covariance.data[i * size + j] = covariance.data[j * size + i] = scatter / (end - start);
      }
    }
    work.data.set(covariance.data);
    for (let i = 0; i < size; i++) work.data[i * size + i] -= 1;
    const isAboveFloor = cholesky(work, work) !== undefined;
    if (isAboveFloor && cholesky(covariance, work)) return logDeterminant(work);
    return symmetricEigen(covariance).values.reduce((total, value) => total + flooredLog(value), 0);
  };
}
