import { invalidInput, type Column, type Series, type Warning } from "@breakline/core";
import { listNames, meanAndSd, requireWithin } from "@breakline/core/internal";
import type { Matrix } from "@breakline/core-linalg";
import { dot, independentColumns, multiplyVector } from "@breakline/core-linalg/internal";
import { meanProducts, rescale } from "@breakline/core-stats/internal";

/** A column as it is fitted: (value − centre) / scale. */
export interface Scaled {
  readonly values: Float64Array;
  readonly centre: number;
  readonly scale: number;
}

export interface DesignSettings {
  readonly intercept: boolean;
  /** Whether columns are brought to unit size, and centred where there is an intercept; true where absent. */
  readonly standardise?: boolean;
  /** Whether columns that the earlier ones determine are left out. */
  readonly dropCollinear?: boolean;
}

/** Coefficients in the user's units: one for each of the series' columns. */
export type UserCoefficients = { intercept?: number; coefficients: number[] };
/** By column name. A coefficient that could not be estimated has none. */
export type UserErrors = { interceptError?: number; standardErrors: Record<string, number> };

const MOST_CELLS = 1e8;
/** Unscaled values are squared and summed, and must survive that. */
const RAW_RANGE = 1e60;

export function scaleColumn(
  { name, values }: Column,
  centred: boolean,
  standardise = true,
): Scaled {
  const [mean, sd] = meanAndSd(values);
  const centre = centred ? mean : 0;
  const size = Math.hypot(mean - centre, sd) || 1;
  if (standardise) return { values: rescale(values, centre, size), centre, scale: size };
  if (size < RAW_RANGE && size > 1 / RAW_RANGE) return { values, centre: 0, scale: 1 };
  const message = `The values of ${JSON.stringify(name)} are too large or small to fit as they are. Rescale them, or turn \`standardise\` on.`;
  throw invalidInput(message, { column: name });
}

/** The covariates as they are fitted, and the way back to the user's units. */
export class Design {
  /** With an intercept, its column of ones comes first. Under weights, all are weighed. */
  readonly covariates: readonly Float64Array[];
  readonly hasIntercept: boolean;
  /** The name of each covariate; undefined for the intercept. */
  readonly names: readonly (string | undefined)[];
  readonly warnings: Warning[] = [];
  /** The root of the mean weight. It turns the sd of weighed rows into that of a row of weight 1. */
  readonly weightUnit: number;

  /** The root of each weight, over `weightUnit`. */
  private readonly roots?: Float64Array;
  private readonly columns: readonly Column[];
  private readonly terms: readonly (Scaled & { readonly position: number })[];
  /** Where no intercept was asked for, a constant column of the user's stands for it. */
  private readonly anchor: number;

  constructor({ rows, columns, weights }: Series, settings: DesignSettings) {
    const instead = "Use fewer rows or columns.";
    requireWithin(rows * columns.length, {
      subject: "A regression",
      unit: "values",
      limit: MOST_CELLS,
      instead,
    });
    const isConstant = columns.map(({ values }) => values.every((value) => value === values[0]));
    this.columns = columns;
    const meanWeight = weights ? meanAndSd(weights.values)[0] : 1;
    this.weightUnit = Math.sqrt(meanWeight);
    this.roots = weights?.values.map((weight) => Math.sqrt(weight / meanWeight));
    this.anchor = settings.intercept
      ? -1
      : columns.findIndex(({ values }, j) => isConstant[j] && values[0] !== 0);
    this.hasIntercept = settings.intercept || this.anchor >= 0;
    const constant = columns.filter((_, j) => isConstant[j] && j !== this.anchor);
    this.leaveOut("constant-columns", constant, "the values are constant");

    const varying = columns.flatMap((column, position) =>
      isConstant[position]
        ? []
        : [{ ...scaleColumn(column, this.hasIntercept, settings.standardise), position }],
    );
    const kept =
      settings.dropCollinear && varying.length > 1
        ? new Set(independentColumns(meanProducts(varying.map(({ values }) => values))))
        : undefined;
    const collinear = varying.filter((_, j) => kept?.has(j) === false);
    this.leaveOut(
      "collinear-columns",
      collinear.map(({ position }) => columns[position]),
      "earlier covariates determine the values",
    );
    this.terms = varying.filter((_, j) => kept?.has(j) ?? true);

    const ones = this.hasIntercept ? [new Float64Array(rows).fill(1)] : [];
    this.covariates = [...ones, ...this.terms.map(({ values }) => values)].map((values) =>
      this.weigh(values),
    );
    this.names = [
      ...ones.map(() => undefined),
      ...this.terms.map(({ position }) => columns[position].name),
    ];
    if (this.covariates.length > 0) return;
    throw invalidInput(
      "There is no covariate that is ever nonzero. Add one, or turn `intercept` on.",
      { option: "intercept" },
    );
  }

  /** A continuous response as it is fitted. */
  scaleResponse(column: Column): Scaled {
    const scaled = scaleColumn(column, this.hasIntercept);
    return { ...scaled, values: this.weigh(scaled.values) };
  }

  /** The column of the series behind a fitted coefficient, and the factor that gives its units. */
  slopeUnits(
    index: number,
    response: Omit<Scaled, "values">,
  ): { position: number; factor: number } {
    const { position, scale } = this.terms[index - +this.hasIntercept];
    return { position, factor: response.scale / scale };
  }

  /** Columns that were left out get 0. */
  toUser(fitted: ArrayLike<number>, response: Omit<Scaled, "values">): UserCoefficients {
    const coefficients = this.columns.map(() => 0);
    let level = this.hasIntercept ? fitted[0] : 0;
    this.terms.forEach(({ position, centre, scale }, k) => {
      const value = fitted[k + +this.hasIntercept];
      coefficients[position] = value && (value * response.scale) / scale;
      level -= value * (centre / scale);
    });
    if (!this.hasIntercept) return { coefficients };
    const intercept = response.centre + response.scale * level;
    if (this.anchor < 0) return { intercept, coefficients };
    coefficients[this.anchor] = intercept / this.columns[this.anchor].values[0];
    return { coefficients };
  }

  /** From the covariance of the fitted coefficients at `kept`. */
  errorsToUser(
    kept: readonly number[],
    covariance: Matrix,
    response: Omit<Scaled, "values">,
  ): UserErrors {
    const errors: [string, number][] = [];
    const levelWeights = kept.map((index, a) => {
      if (this.hasIntercept && index === 0) return 1;
      const { position, centre, scale } = this.terms[index - +this.hasIntercept];
      const error = Math.sqrt(covariance.data[a * kept.length + a]);
      errors.push([this.columns[position].name, (error * response.scale) / scale]);
      return -centre / scale;
    });
    const levelVariance = dot(levelWeights, multiplyVector(covariance, levelWeights));
    const levelError = response.scale * Math.sqrt(Math.max(0, levelVariance));
    const hasLevel = this.hasIntercept && kept.length > 0 && Number.isFinite(levelError);
    const anchor = this.columns[this.anchor] as Column | undefined;
    if (hasLevel && anchor) errors.push([anchor.name, levelError / Math.abs(anchor.values[0])]);
    return {
      interceptError: hasLevel && !anchor ? levelError : undefined,
      standardErrors: Object.fromEntries(errors.filter(([, error]) => Number.isFinite(error))),
    };
  }

  /** Least squares on rows times the roots of their weights is weighted least squares. */
  private weigh(values: Float64Array): Float64Array {
    const { roots } = this;
    return roots ? values.map((value, row) => value * roots[row]) : values;
  }

  private leaveOut(code: string, columns: readonly Column[], reason: string): void {
    if (columns.length > 0)
      this.warnings.push({ code, message: `Left out ${listNames(columns)}: ${reason}.` });
  }
}

const MOST_DENSE_COVARIATES = 300;

/** The design of a model that gives every covariate a coefficient in every segment. */
export function denseDesign(subject: string, series: Series, intercept: boolean): Design {
  const count = series.columns.length;
  const instead = "The methods hd-lasso and hd-glm take more covariates than rows.";
  requireWithin(count, { subject, unit: "covariates", limit: MOST_DENSE_COVARIATES, instead });
  const design = new Design(series, { intercept, dropCollinear: series.rows > count + 1 });
  const size = design.covariates.length;
  if (size > 2 && series.rows < 2 * (size + 2)) {
    const message = `${series.rows} rows are too few to fit ${size} coefficients in each of two segments. ${instead}`;
    design.warnings.push({ code: "too-many-covariates", message });
  }
  return design;
}
