import { CONTRACT_VERSION, defineDetector, invalidOption, segmentBounds } from "@breakline/core";
import type { Context, Findings, JsonObject, Panel, Series } from "@breakline/core";
import { hasRoomToSplit } from "@breakline/core/internal";
import { segmentationCost } from "@breakline/search/internal";
import { replaceWildValues } from "@breakline/core-stats/internal";
import type { BreakRule } from "@breakline/solvers/internal";
import { SEPARATION_ADVICE } from "../costs/glm-fit.js";
import { coefficientPanel, movedColumns } from "../design/describe.js";
import { poissonResiduals } from "../design/deviance.js";
import { inOrder, type OrderedDetails } from "../design/order.js";
import { isBinary, singleResponse } from "../design/response.js";
import { customModel } from "./custom-loss.js";
import { denseModel, sparseModel } from "./families.js";
import type { SegmentFit, SequentialModel } from "./model.js";
import { segdOptions, type SegdOptions } from "./options.js";
import { search } from "./search.js";
import type { RegressionFit } from "../design/fit.js";

export interface SegdDetails extends OrderedDetails {
  /** What was estimated from the whole series, such as the noise. */
  readonly estimates?: JsonObject;
}

function buildModel(
  series: Series,
  options: SegdOptions,
): { model: SequentialModel; chosen: JsonObject } {
  if (options.loss) {
    if (options.family)
      throw invalidOption("family", options.family, "left out when `loss` is given");
    return { model: customModel(series, options.loss, options.ridge), chosen: { loss: "custom" } };
  }
  const {
    family = isBinary(singleResponse("segd", series)) ? "logistic" : "linear",
    intercept = !options.preset,
  } = options;
  const model =
    family === "lasso"
      ? sparseModel(series, { ...options, intercept })
      : denseModel(series, { ...options, family, intercept });
  return { model, chosen: { family, intercept } };
}

function panelsOf(
  { rows, names }: SequentialModel,
  fits: readonly SegmentFit[],
  changePoints: readonly number[],
): Panel[] {
  const points = fits.map(({ point }) => point);
  if (!fits[0].residuals)
    return [
      coefficientPanel(
        names.map((_, j) => `parameter ${j + 1}`),
        points,
      ),
    ];
  const values = new Float64Array(rows);
  fits.forEach(({ residuals = [] }, k) => values.set(residuals, changePoints[k - 1] ?? 0));
  return [
    coefficientPanel(names, points),
    {
      kind: "curve",
      title: "Residuals",
      label: "response less its fitted mean",
      lines: [{ name: "residual", values }],
    },
  ];
}

function isLeastSquares(family: unknown): boolean {
  return family === "linear" || family === "lasso";
}

function detect(
  given: Series,
  canBreak: BreakRule,
  options: SegdOptions,
  context: Context,
): Findings<SegdDetails> {
  const keepsValues = options.preset || options.loss || !isLeastSquares(options.family ?? "linear");
  const series = keepsValues ? given : replaceWildValues(given, context);
  const { model, chosen } = buildModel(series, options);
  for (const { code, message } of model.warnings) context.warn(code, message);
  const { minSize = model.defaultMinSize } = options;
  if (!hasRoomToSplit(series.rows, minSize, context)) {
    return {
      changes: [],
      parameters: [model.describe(0, series.rows).parameters],
      chosen: { ...chosen, minSize },
    };
  }
  const found = search(model, minSize, canBreak, options, context);
  const { problem, changePoints } = found;
  const bounds = segmentBounds(changePoints, series.rows);
  const fits = bounds.map(([start, end]) => model.describe(start, end));
  const separated = fits.findIndex(({ parameters }) => parameters.separated);
  if (separated >= 0)
    context.warn(
      "separation",
      `The covariates separate the response perfectly in segment ${separated + 1}, ${SEPARATION_ADVICE}`,
    );

  const costs = bounds.map(([start, end]) => problem.cost.evaluate(start, end));
  const intervals = model.intervals?.(changePoints);
  const changes = changePoints.map((index, k) => ({
    index,
    interval: intervals?.[k],
    score: problem.cost.evaluate(bounds[k][0], bounds[k + 1][1]) - costs[k] - costs[k + 1],
    columns: movedColumns(model.names, fits[k].point, fits[k + 1].point),
  }));
  const { engine, penalty } = found.chosen;
  const objective = segmentationCost(problem, changePoints) + penalty * changes.length;
  model.release?.();
  const fitted = { changes, parameters: fits.map(({ parameters }) => parameters) };
  const ownResiduals = chosen.family === "poisson" ? poissonResiduals(series, fitted) : [];
  return {
    ...fitted,
    residuals: isLeastSquares(chosen.family) ? undefined : ownResiduals,
    objective,
    chosen: { ...chosen, ...found.chosen, minSize, ridge: model.ridge },
    details: {
      explanation: `Sequential fits by the engine ${engine}, with a penalty of ${Number(penalty.toPrecision(4))} for each change.`,
      exact: found.exact,
      estimates: model.estimates,
      panels: panelsOf(model, fits, changePoints),
    },
  };
}

/**
 * Penalised segmentation for models with no closed-form fit, by fits that follow the rows.
 *
 * @example
 * const random = createRandom(1);
 * const x = random.normals(100);
 * const y = x.map((value, row) => (row < 60 ? 9 : -9) * value + random.normal());
 * segd({ x, y }, { response: "y" }).changePoints; // => [ 60 ]
 */
export const segd = defineDetector<typeof segdOptions, SegdDetails, RegressionFit>({
  contractVersion: CONTRACT_VERSION,
  id: "segd",
  summary: "Changes in a logistic, Poisson, robust or lasso regression, or in a loss of your own",
  citation:
    'Zhang and Dawn, "Sequential Gradient Descent and Quasi-Newton\'s Method for Change-Point Analysis"',
  input: {
    response: "optional",
    constantColumns: true,
    maxRows: 200_000,
    instead:
      "The method optimal with the cost linear, and the method hd-lasso, take longer series.",
  },
  options: segdOptions,
  run: (series, options, context) =>
    inOrder(series, options.orderBy, context, (sorted, canBreak) =>
      detect(sorted, canBreak, options, context),
    ),
});
