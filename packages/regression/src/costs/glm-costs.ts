import { type PreparedCost, type Series } from "@breakline/core";
import { requireWithin } from "@breakline/core/internal";
import { Newton } from "@breakline/solvers/internal";
import { dispersionOption, huberCutoffOption, interceptOption } from "../design/options.js";
import { fitGlmSegment, SEPARATION_ADVICE } from "./glm-fit.js";
import { glmModel, type GlmSettings } from "./glm-model.js";
import { defineRegressionCost } from "../design/fit.js";

/** Every evaluation reads its rows, so searches take time in the square of the length. */
const MOST_ROWS = 10_000;
/** The error of a separated segment's cost is about this, and that of others far smaller. */
const SEARCH_SETTINGS = { tolerance: 1e-9 };
/** A fit this far out is all but separated, and a poor start for the next. */
const FAR_OUT = 10;

function prepareGlm(id: string, series: Series, settings: GlmSettings): PreparedCost {
  const subject = `The cost ${id}`;
  const instead = `The method segd with \`family\` ${settings.family} takes longer series.`;
  requireWithin(series.rows, { subject, unit: "rows", limit: MOST_ROWS, instead });
  const model = glmModel(subject, series, settings);
  const { glm, origin, design } = model;
  const newton = new Newton(glm.size);
  const point = origin.slice();

  function continueTo(start: number, end: number): number {
    if (model.canSeparate && point.some((value, j) => Math.abs(value - origin[j]) > FAR_OUT))
      point.set(origin);
    return model.toCost(
      newton.minimise(glm.over(start, end), point, SEARCH_SETTINGS).value,
      start,
      end,
    );
  }

  const message = `The covariates separate the response perfectly, ${SEPARATION_ADVICE}`;
  const isSeparated =
    model.canSeparate && fitGlmSegment(model, 0, series.rows).parameters.separated;
  return {
    minSize: 1,
    defaultMinSize: model.defaultMinSize,
    parameterCount: glm.size,
    splittingNeverRaises: true,
    estimates: model.estimates,
    warnings: [...design.warnings, ...(isSeparated ? [{ code: "separation", message }] : [])],
    evaluate(start, end) {
      point.set(origin);
      return continueTo(start, end);
    },
    evaluateEnds(start, firstEnd, count, out) {
      point.set(origin);
      for (let i = 0; i < count; i++) out[i] = continueTo(start, firstEnd + i);
    },
    evaluateStarts(firstStart, count, end, out) {
      point.set(origin);
      for (let i = 0; i < count; i++) out[i] = continueTo(firstStart + i, end);
    },
    fit: (start, end) => fitGlmSegment(model, start, end).parameters,
  };
}

/**
 * The deviance of a logistic regression.
 *
 * @example
 * const random = createRandom(1);
 * const x = random.normals(100);
 * const y = x.map((value, row) => Number((row < 60 ? 9 : -9) * value > random.normal()));
 * optimal({ x, y }, { cost: logistic(), response: "y" }).changePoints; // => [ 60 ]
 */
export const logistic = defineRegressionCost({
  id: "logistic",
  summary: "A change in how covariates explain a yes-or-no response",
  usesResponse: true,
  options: { intercept: interceptOption },
  prepare: (series, options) => prepareGlm("logistic", series, { ...options, family: "logistic" }),
});

/**
 * The deviance of a Poisson regression with a log link, over the dispersion.
 *
 * @example
 * const random = createRandom(1);
 * const x = random.normals(100);
 * const y = x.map((value, row) => random.poisson(Math.exp(value + (row < 60 ? 1 : 3))));
 * optimal({ x, y }, { cost: poissonRegression(), response: "y" }).changePoints; // => [ 60 ]
 */
export const poissonRegression = defineRegressionCost({
  id: "poisson-regression",
  summary: "A change in how covariates explain counts",
  usesResponse: true,
  options: { intercept: interceptOption, dispersion: dispersionOption },
  prepare: (series, options) =>
    prepareGlm("poisson-regression", series, { ...options, family: "poisson" }),
});

/**
 * Twice Huber's loss of the residuals, in units of the noise.
 *
 * @example
 * const random = createRandom(1);
 * const x = random.normals(100);
 * const y = x.map((value, row) => (row < 60 ? 9 : -9) * value + random.normal());
 * optimal({ x, y }, { cost: huber(), response: "y" }).changePoints; // => [ 60 ]
 */
export const huber = defineRegressionCost({
  id: "huber",
  summary: "A change in a linear regression whose response has outliers",
  usesResponse: true,
  weighting: ["weights"],
  options: { intercept: interceptOption, cutoff: huberCutoffOption },
  prepare: (series, options) => prepareGlm("huber", series, { ...options, family: "huber" }),
});
