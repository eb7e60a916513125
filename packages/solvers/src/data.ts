/**
 * A regression, by columns of equal length; lags can be views of one series. An intercept is a
 * column of ones. Solvers expect finite values of roughly unit size.
 */
export interface RegressionData {
  readonly covariates: readonly Float64Array[];
  /** At least one. */
  readonly responses: readonly Float64Array[];
}

/** The residuals of one response over `[start, end)`. Zero coefficients cost nothing. */
export function residualsOf(
  { covariates, responses }: RegressionData,
  response: number,
  coefficients: ArrayLike<number>,
  start: number,
  end: number,
): Float64Array {
  const residuals = responses[response].slice(start, end);
  for (let j = 0; j < covariates.length; j++) {
    const coefficient = coefficients[j];
    if (coefficient === 0) continue;
    const column = covariates[j];
    for (let row = start; row < end; row++) residuals[row - start] -= coefficient * column[row];
  }
  return residuals;
}

/** The same regression on the given rows alone. */
export function selectRows(data: RegressionData, rows: ArrayLike<number>): RegressionData {
  function select(column: Float64Array): Float64Array {
    const selected = new Float64Array(rows.length);
    for (let i = 0; i < rows.length; i++) selected[i] = column[rows[i]];
    return selected;
  }
  return { covariates: data.covariates.map(select), responses: data.responses.map(select) };
}

/** The indices of the nonzero coefficients. */
export function supportOf(coefficients: ArrayLike<number>): number[] {
  const support: number[] = [];
  for (let j = 0; j < coefficients.length; j++) if (coefficients[j] !== 0) support.push(j);
  return support;
}
