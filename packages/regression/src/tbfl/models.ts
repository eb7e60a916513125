import { invalidInput, invalidOption } from "@breakline/core";
import type { Column, GraphEdge, Series } from "@breakline/core";
import { requireWithin } from "@breakline/core/internal";
import { toRows, transpose, type Matrix } from "@breakline/core-linalg";
import { rowOf } from "@breakline/core-linalg/internal";
import { madNoise, median, riceNoise } from "@breakline/core-stats";
import { rescale } from "@breakline/core-stats/internal";
import { coefficientPanel, movedColumns, segmentName } from "../design/describe.js";
import { Design, scaleColumn, type Scaled } from "../design/design.js";
import { responsesOf } from "../design/response.js";
import { LEAST_VARIANCE, type LinearModel, type SparseFit } from "./model.js";
import type { ModelName, TbflOptions } from "./options.js";

type ModelParts = Pick<LinearModel, "data" | "describe" | "moved" | "panel"> & Partial<LinearModel>;

const MOST_VARIABLES = 1000;

/** Names the rows of the coefficient matrix that moved most. */
function movedRows(
  names: readonly (string | undefined)[],
  before: Matrix,
  after: Matrix,
): string[] {
  const distances = names.map((_, i) =>
    Math.hypot(...rowOf(after, i).map((value, j) => value - before.data[i * before.columns + j])),
  );
  return movedColumns(names, new Float64Array(names.length), distances);
}

function aboutMedian(column: Column, standardise: boolean): Scaled {
  const unit = scaleColumn(column, true, standardise);
  if (!standardise) return unit;
  const centre = median(unit.values);
  const noise = madNoise(unit.values) || 1;
  return {
    values: rescale(unit.values, centre, noise),
    centre: unit.centre + centre * unit.scale,
    scale: unit.scale * noise,
  };
}

function meanModel({ rows, columns }: Series, { standardise }: TbflOptions): ModelParts {
  const scaled = columns.map((column) => aboutMedian(column, standardise));
  const names = columns.map(({ name }) => name);
  return {
    data: {
      covariates: [new Float64Array(rows).fill(1)],
      responses: scaled.map(({ values }) => values),
    },
    noiseVariances: Float64Array.from(scaled, ({ values }) => riceNoise(values) ** 2),
    describe: ({ coefficients }) => ({
      mean: scaled.map(({ centre, scale }, i) => centre + scale * coefficients.data[i]),
    }),
    moved: (before, after) => movedRows(names, before, after),
    panel: (fits) =>
      coefficientPanel(
        names,
        fits.map(({ coefficients }) => coefficients.data),
      ),
  };
}

function regressionModel(series: Series, options: TbflOptions): ModelParts {
  const columns = responsesOf("tbfl with `model` regression", series);
  const design = new Design(series, options);
  const scaled = columns.map((column) =>
    scaleColumn(column, design.hasIntercept, options.standardise),
  );
  const isSingle = columns.length === 1;
  const cellNames = isSingle
    ? design.names
    : columns.flatMap(({ name }) =>
        design.names.map((covariate) => `${name}: ${covariate ?? "intercept"}`),
      );
  return {
    data: { covariates: design.covariates, responses: scaled.map(({ values }) => values) },
    warnings: design.warnings,
    describe({ coefficients }) {
      const fits = scaled.map((response, i) => design.toUser(rowOf(coefficients, i), response));
      return isSingle
        ? fits[0]
        : { responses: fits.map((fit, i) => ({ name: columns[i].name, ...fit })) };
    },
    moved: (before, after) => movedRows(design.names, transpose(before), transpose(after)),
    panel: (fits) =>
      coefficientPanel(
        cellNames,
        fits.map(({ coefficients }) => coefficients.data),
      ),
  };
}

/** Row h of the precision matrix is (1, −coefficients) over h's residual variance; the two directions are averaged. */
function precisionOf({ coefficients, residualSquares, rows }: SparseFit): number[][] {
  const directed = toRows(coefficients).map((row, h) => {
    const variance = Math.max(LEAST_VARIANCE, residualSquares[h] / rows);
    return row.map((value, l) => (l === h ? 1 : -value) / variance);
  });
  return directed.map((row, h) => row.map((value, l) => (value + directed[l][h]) / 2));
}

/** Weighted by partial correlation. */
function edgesOf(fit: SparseFit): GraphEdge[] {
  const precision = precisionOf(fit);
  return precision.flatMap((row, from) =>
    row.flatMap((value, to) =>
      to > from && value !== 0
        ? { from, to, weight: -value / Math.sqrt(row[from] * precision[to][to]) }
        : [],
    ),
  );
}

function graphicalModel({ columns }: Series, { standardise }: TbflOptions): ModelParts {
  if (columns.length < 2)
    throw invalidInput(
      "A graphical model needs two columns that vary. Set `model` to mean or var.",
    );
  const scaled = columns.map((column) => scaleColumn(column, true, standardise));
  const values = scaled.map((column) => column.values);
  const nodes = columns.map(({ name }) => name);
  return {
    data: { covariates: values, responses: values },
    isGraphical: true,
    describe: (fit) => ({
      precision: precisionOf(fit).map((row, h) =>
        row.map((value, l) => value / scaled[h].scale / scaled[l].scale),
      ),
      edges: edgesOf(fit).map(({ from, to, weight }) => ({
        from: nodes[from],
        to: nodes[to],
        partialCorrelation: weight,
      })),
    }),
    moved: (before, after) => movedRows(nodes, before, after),
    panel: (fits) => ({
      kind: "graph",
      title: "Partial correlations",
      nodes,
      directed: false,
      frames: fits.map((fit, k) => ({ name: segmentName(k), edges: edgesOf(fit) })),
    }),
  };
}

function varModel({ rows, columns }: Series, { order, standardise }: TbflOptions): ModelParts {
  if (order >= rows) throw invalidOption("order", order, `below the ${rows} rows`);
  const scaled = columns.map((column) => scaleColumn(column, true, standardise));
  const names = columns.map(({ name }) => name);
  const lags = Array.from({ length: order }, (_, k) => k + 1);
  const lagged = (lag: number): Float64Array[] =>
    scaled.map(({ values }) => values.subarray(order - lag, rows - lag));
  const transition = (coefficients: Matrix, lag: number): number[][] =>
    scaled.map((to, i) =>
      scaled.map(
        (from, j) =>
          coefficients.data[i * coefficients.columns + (lag - 1) * names.length + j] *
          (to.scale / from.scale),
      ),
    );
  return {
    data: { covariates: lags.flatMap(lagged), responses: lagged(0) },
    offset: order,
    describe: ({ coefficients }) => ({
      transitions: lags.map((lag) => transition(coefficients, lag)),
    }),
    moved: (before, after) => movedRows(names, before, after),
    panel: (fits) => ({
      kind: "matrix",
      title: "Transition matrices, on the scale on which they were fitted",
      rowLabels: names,
      columnLabels: lags.flatMap((lag) => names.map((name) => `${name}, lag ${lag}`)),
      frames: fits.map(({ coefficients }, k) => ({
        name: segmentName(k),
        values: toRows(coefficients),
      })),
    }),
  };
}

export function buildModel(name: ModelName, series: Series, options: TbflOptions): LinearModel {
  const responseCount = series.response?.length ?? 0;
  if (name !== "regression" && responseCount > 0)
    throw invalidOption("model", name, "regression where there is a `response`");
  const variables = responseCount + series.columns.length * (name === "var" ? options.order : 1);
  const instead = "The method hd-lasso takes more covariates, and mid more columns.";
  requireWithin(variables, {
    subject: "tbfl",
    unit: "columns, lags counted",
    limit: MOST_VARIABLES,
    instead,
  });
  const build = {
    mean: meanModel,
    regression: regressionModel,
    graphical: graphicalModel,
    var: varModel,
  }[name];
  const parts = build(series, options);
  const { covariates, responses } = parts.data;
  const dimension = Math.max(2, covariates.length * responses.length);
  return {
    rows: responses[0].length,
    offset: 0,
    dimension,
    isGraphical: false,
    warnings: [],
    ...parts,
  };
}
