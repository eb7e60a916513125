import { defineCost, type Warning } from "@breakline/core";
import type { SegmentParameters } from "@breakline/core";
import { summariseSegment } from "@breakline/core/internal";
import { rescale } from "@breakline/core-stats/internal";
import { rangeResiduals } from "@breakline/solvers/internal";
import { estimateNoise } from "../shared/noise.js";
import {
  autoregressionOptions,
  fitAutoregression,
  prepareAutoregression,
} from "./autoregression.js";
import { afterLags, sumOf } from "./combine.js";

/** Beyond this, or its reciprocal, sums of squares in the user's units could overflow or vanish. */
const WIDEST_UNIT = 1e100;

const RESCALED: Warning = {
  code: "rescaled",
  message:
    "The values are too large or small to square, so the cost ar is in units of the noise variance.",
};

interface ArFit extends SegmentParameters {
  /** By column, then lag. */
  readonly ar?: readonly (readonly number[])[];
}

/**
 * The residual sum of squares of an autoregression. With several columns, each has an
 * autoregression of its own, and its squares are divided by its noise variance.
 *
 * @example
 * const { series } = simulateVar([[[[0.9]]], [[[-0.9]]]], { rows: 200, changePoints: [120] });
 * optimal(series, { cost: ar({ order: 1 }) }).changePoints; // => [ 117 ]
 */
export const ar = /* @__PURE__ */ defineCost<typeof autoregressionOptions, ArFit>({
  id: "ar",
  summary: "Changes in how each column depends on its own past",
  options: autoregressionOptions,
  prepare(series, options) {
    const groups = series.columns.map((column) => [column]);
    return prepareAutoregression(series, options, groups, (models) => {
      const sds = models.map(({ design }) => Math.sqrt(estimateNoise(design).variances[0]));
      const noise = models.map(({ scales }, j) => scales[0] * sds[j]);
      const isExtreme = Math.max(noise[0], 1 / noise[0]) > WIDEST_UNIT;
      const unit = models.length === 1 && !isExtreme ? noise[0] : 1;
      const parts = models.map(({ design: { covariates, responses } }, j) =>
        rangeResiduals({ covariates, responses: [rescale(responses[0], 0, sds[j] / unit)] }),
      );
      return {
        ...afterLags(sumOf(parts), models[0].order),
        parameterCount: models.length * models[0].design.covariates.length,
        penaltyScale: unit ** 2,
        estimates: { noise },
        warnings: models.length === 1 && isExtreme ? [RESCALED] : [],
        fit(start, end) {
          const fits = models.map((model) => fitAutoregression(model, start, end));
          return {
            ...summariseSegment(series, start, end),
            ar: fits.map((fit) => fit.transition.flat(2)),
            standardErrors: fits.map((fit) => fit.standardErrors.flat(2)),
            intercept: fits.flatMap((fit) => fit.intercept),
            noise: fits.flatMap((fit) => fit.noise),
            spectralRadius: Math.max(...fits.map((fit) => fit.spectralRadius)),
          };
        },
      };
    });
  },
});
