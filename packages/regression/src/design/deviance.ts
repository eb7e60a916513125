import { segmentBounds, type Column, type Findings, type Series } from "@breakline/core";

/** The deviance residuals of a Poisson regression, which are about normal where it fits. */
export function poissonResiduals(
  { rows, columns, response = [] }: Series,
  { changes, parameters = [] }: Findings,
): Column[] {
  const predictors = new Float64Array(rows);
  const changePoints = changes.map(({ index }) => index);
  segmentBounds(changePoints, rows).forEach(([start, end], k) => {
    const { intercept, coefficients = [] } = parameters[k] ?? {};
    predictors.fill(typeof intercept === "number" ? intercept : 0, start, end);
    coefficients.forEach((slope, j) => {
      const { values } = columns[j];
      if (slope) for (let row = start; row < end; row++) predictors[row] += slope * values[row];
    });
  });
  return response.map(({ name, values }) => ({
    name,
    values: values.map((count, row) => {
      const excess = count - Math.exp(predictors[row]);
      const deviance = 2 * ((count && count * (Math.log(count) - predictors[row])) - excess);
      return Math.sign(excess) * Math.sqrt(Math.max(0, deviance));
    }),
  }));
}
