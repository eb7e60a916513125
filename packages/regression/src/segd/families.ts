import type { Series } from "@breakline/core";
import { meanProducts } from "@breakline/core-stats/internal";
import { gaussianFamily, Glm, huberFamily, residualsOf } from "@breakline/solvers/internal";
import { fitGlmSegment } from "../costs/glm-fit.js";
import { glmModel, type GlmSettings } from "../costs/glm-model.js";
import { LASSO_MIN_SIZE, lassoModel } from "../costs/lasso-model.js";
import { baiIntervals } from "../costs/linear-intervals.js";
import { lassoPenalties } from "../sparse/model.js";
import type { SequentialModel } from "./model.js";
import type { SegdOptions } from "./options.js";

const SEPARATION_RIDGE = 0.01;

export function denseModel(
  series: Series,
  settings: GlmSettings & Pick<SegdOptions, "ridge" | "cutoff">,
): SequentialModel {
  const model = glmModel("segd", series, settings);
  const { design, glm, response } = model;
  const reweighted =
    settings.family === "huber"
      ? new Glm(design.covariates, response.values, huberFamily(settings.cutoff, 1))
      : undefined;
  const data = { covariates: design.covariates, responses: [response.values] };
  const intervals = (changePoints: readonly number[]): [number, number][] =>
    baiIntervals(data, changePoints, { level: 0.95, pooled: false });
  return {
    rows: series.rows,
    names: design.names,
    origin: model.origin,
    parameterCount: glm.size,
    defaultMinSize: model.defaultMinSize,
    ridge: settings.ridge ?? (model.canSeparate ? SEPARATION_RIDGE : 0),
    metric: meanProducts(design.covariates),
    isQuadratic: settings.family === "linear",
    estimates: model.estimates,
    warnings: design.warnings,
    over: (start, end) => glm.over(start, end),
    cautiouslyOver: reweighted && ((start, end) => reweighted.over(start, end)),
    toCost: model.toCost,
    describe(start, end) {
      const fit = fitGlmSegment(model, start, end);
      glm.loss(fit.point, start, end);
      const residuals = model.canSeparate
        ? glm.slopes.slice(start, end).map((slope) => -slope)
        : glm.predictor
            .slice(start, end)
            .map((fitted, i) => (response.values[start + i] - fitted) * response.scale);
      return { ...fit, residuals };
    },
    intervals: settings.family === "linear" ? intervals : undefined,
    release() {
      glm.release();
      reweighted?.release();
    },
  };
}

export function sparseModel(
  series: Series,
  options: SegdOptions & { readonly intercept: boolean },
): SequentialModel {
  const model = lassoModel("segd", series, options);
  const { design, response, noise, size } = model;
  const data = { covariates: design.covariates, responses: [response.values] };
  // The engines work in units of the noise, and the exact lasso in those of the response.
  const glm = new Glm(
    design.covariates,
    response.values.map((value) => value / noise),
    gaussianFamily,
  );
  const multiply = (point: Float64Array, factor: number): void =>
    point.forEach((value, j) => (point[j] = value * factor));
  function fit(start: number, end: number, point: Float64Array, precise?: boolean): number {
    multiply(point, noise);
    const loss = model.fit(start, end, point, precise);
    multiply(point, 1 / noise);
    return loss;
  }
  return {
    rows: series.rows,
    names: design.names,
    origin: new Float64Array(size),
    parameterCount: model.supportSize,
    defaultMinSize: LASSO_MIN_SIZE,
    ridge: 0,
    get metric() {
      return meanProducts(design.covariates);
    },
    isQuadratic: true,
    sparse: {
      rows: series.rows,
      size,
      fit,
      rowLosses: (point, start, end) =>
        model.rowLosses(
          point.map((value) => value * noise),
          start,
          end,
        ),
      penaltiesFor: (rows) =>
        lassoPenalties(design, options.shrinkage * Math.sqrt((2 * model.logCovariates) / rows)),
    },
    estimates: model.estimates,
    warnings: design.warnings,
    over: (start, end) => glm.over(start, end),
    toCost: (loss) => 2 * loss,
    describe(start, end) {
      const point = new Float64Array(size);
      model.fit(start, end, point, true);
      const residuals = residualsOf(data, 0, point, start, end).map(
        (value) => value * response.scale,
      );
      return { point, parameters: model.describe(start, end), residuals };
    },
    release() {
      glm.release();
      model.release();
    },
  };
}
