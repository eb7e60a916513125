import { observeColumns } from "@breakline/auto/internal";
import { invalidInput, invalidOption, type Context, type Series } from "@breakline/core";
import { listNames } from "@breakline/core/internal";
import type { Survey } from "../survey.js";
import { fitPattern, type Pattern } from "./pattern.js";

const MOST_COVARIATES = 50;
/** What each side needs beyond a row for each covariate. */
const SPARE_ROWS = 4;

function checkRegression({ rows, columns, response = [] }: Series, split: number): void {
  if (response.length > 1)
    throw invalidOption(
      "response",
      response.map(({ name }) => name),
      "one column",
    );
  const fewest = Math.min(split, rows - split);
  const most = Math.min(MOST_COVARIATES, fewest - SPARE_ROWS);
  if (columns.length <= most) return;
  throw invalidInput(
    `With ${fewest} rows on one side, a regression can compare ${most} covariates, but there are ${columns.length}. Choose fewer \`columns\`.`,
  );
}

/** The pattern of each column, or of the response given the columns. */
export function fitPatterns(
  compared: Series,
  split: number,
  { periodsOf }: Survey,
  context: Context,
): Pattern[] {
  const { columns, response = [] } = compared;
  if (response.length > 0) checkRegression(compared, split);
  const covariates = response.length > 0 ? columns : [];
  const observed = observeColumns({
    ...compared,
    columns: response.length > 0 ? response : columns,
  });
  const patterns = observed.map(({ name, values, positions, ticks }, j) => {
    context.progress(j / observed.length);
    return fitPattern(values, { split, positions, ticks, covariates }, periodsOf(name));
  });
  const untested = covariates.filter(({ name }) =>
    patterns[0].terms.every((term) => term.role !== "interaction" || term.name !== name),
  );
  if (untested.length > 0) {
    const message = `The coefficients of ${listNames(untested)} were not compared: on one side they are constant, or follow from other columns.`;
    context.warn("collinear-columns", message);
  }
  return patterns;
}
