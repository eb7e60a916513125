import { CONTRACT_VERSION, defineDetector, invalidOption, originalRow } from "@breakline/core";
import type { SegmentParameters } from "@breakline/core";
import { segmentBounds } from "@breakline/core";
import type { Context, Details, Findings, Series } from "@breakline/core";
import { warnOfMaxChanges, summariseSegment } from "@breakline/core/internal";
import { mean } from "@breakline/core-stats";
import type { Threshold } from "../tar/shared/define.js";
import { gapAt, regimePanel, regimeRuns, regimesOf } from "../tar/shared/switching.js";
import { chooseCount, type CountTrial } from "./choose-count.js";
import type { Layer } from "./networks.js";
import { ddlOptions, type DdlOptions } from "./options.js";
import { countPanel, spreadPanel, weightPanel } from "./panels.js";
import { inUserUnits } from "./predictor.js";
import { prepare, type Prepared } from "./prepare.js";
import { sharpnessFor, train, type Trained } from "./train.js";

export interface DdlDetails extends Details {
  /** What a regime's `layers` take and give. */
  readonly inputs?: readonly string[];
  readonly outputs?: readonly string[];
  /** Where the gradient left the locations, as shares of the rows or of the switching column. */
  readonly rawLocations?: readonly number[];
  /** Each run's change points, or its thresholds. */
  readonly runs?: readonly (readonly number[])[];
  /** Present where the count was chosen. */
  readonly counts?: readonly CountTrial[];
  /** Present under `switchOn`. */
  readonly thresholds?: readonly Threshold[];
  readonly regimes?: readonly { readonly loss: number; readonly layers: readonly Layer[] }[];
}

function inputNames({ sources: { names }, training }: Prepared): readonly string[] {
  const { lags } = training.examples;
  if (lags === 0) return names;
  return Array.from({ length: lags }, (_, k) =>
    names.map((name) => `${name}, lag ${lags - k}`),
  ).flat();
}

function report(
  series: Series,
  prepared: Prepared,
  runs: readonly Trained[],
  counts: readonly CountTrial[] | undefined,
  context: Context,
): Findings<DdlDetails> {
  const { training, variable, sources, targets, weightCount } = prepared;
  const { order, examples, minSize, epochs } = training;
  const { lags } = examples;
  const best = runs.reduce((least, each) => (each.loss < least.loss ? each : least));
  const bounds = segmentBounds(best.boundaries, order.length);
  if (bounds.some(([start, end]) => (end - start) * targets.values.length < weightCount)) {
    const message = `A regime has fewer values to predict than its network has weights (${weightCount}), so it may overfit. Consider fewer \`units\`.`;
    context.warn("overfit", message);
  }
  const regimes = bounds.map(([start, end], k) => ({
    loss: mean(Array.from(order.subarray(start, end), (row) => best.losses[k][row])),
    layers: inUserUnits(best.layers[k], sources, targets),
  }));
  const isTime = variable.column === undefined;
  const placeOf = (place: number): number =>
    isTime ? originalRow(series, place + lags) : gapAt(variable, place)[0];
  const count = best.boundaries.length;
  const details = {
    explanation: `A ${training.units > 0 ? "small neural network" : "linear rule"} for each regime, trained together with the ${isTime ? "change points" : `thresholds in ${variable.column}`}.`,
    exact: false,
    inputs: inputNames(prepared),
    outputs: targets.names,
    rawLocations: best.locations,
    runs: runs.map(({ boundaries }) => boundaries.map(placeOf)),
    counts,
    panels: [
      weightPanel(training, best),
      ...(counts ? [countPanel(counts, count)] : []),
      ...(runs.length > 1 && count > 0 ? [spreadPanel(training, runs)] : []),
    ],
  };
  const common = {
    residuals: training.isLogistic ? [] : undefined,
    objective: best.loss,
    chosen: { order: lags || undefined, minSize, epochs, sharpness: sharpnessFor(training) },
  };
  if (isTime) {
    const parameters = bounds.map(([start, end], k) => ({
      ...summariseSegment(series, start && start + lags, end + lags),
      ...regimes[k],
    }));
    const changes = best.boundaries.map((place) => ({ index: place + lags, sizes: [] }));
    return { ...common, changes, parameters, details };
  }
  const thresholds = best.boundaries.map((place) => {
    const [value, next] = gapAt(variable, place);
    return { value, next };
  });
  const labels = regimesOf(variable, best.boundaries.map(placeOf), lags);
  const panels = [regimePanel(labels), ...details.panels];
  return { ...common, ...regimeRuns(labels), details: { ...details, thresholds, regimes, panels } };
}

function detect(series: Series, options: DdlOptions, context: Context): Findings<DdlDetails> {
  const prepared = prepare(series, options, context);
  if (!prepared) return { changes: [] };
  const { maxChanges } = options;
  const chosen =
    options.changes === undefined
      ? chooseCount(prepared.training, maxChanges, context.within(0, 0.7))
      : undefined;
  if (chosen?.changes === maxChanges) warnOfMaxChanges(maxChanges, context);
  const { changes } = chosen ?? prepared.training;
  for (let count = changes; ; count--) {
    const training = { ...prepared.training, changes: count };
    const runs = context
      .within(chosen ? 0.7 : 0, 1)
      .map(train, training, options.runs)
      .flatMap((run) => run ?? []);
    if (runs.length > 0)
      return report(series, { ...prepared, training }, runs, chosen?.trials, context);
    // A count that fitted the training rows can miss the grid of all rows by a little.
    if (!chosen)
      throw invalidOption(
        "changes",
        changes,
        `few enough to fit ${training.order.length} rows with \`minSize\` ${training.minSize}`,
      );
  }
}

interface DdlFit extends SegmentParameters {
  /** The regime's network, for `predictRegime`. */
  readonly layers?: readonly Layer[];
}

/**
 * Changes in a prediction rule that need not be linear, as parameters that are trained with it.
 *
 * @example
 * const random = createRandom(1);
 * const x = random.normals(100);
 * const y = x.map((value, row) => (row < 60 ? 9 : -9) * value + random.normal());
 * ddl({ x, y }, { response: "y", changes: 1 }).changePoints.length; // => 1
 */
export const ddl = /* @__PURE__ */ defineDetector<typeof ddlOptions, DdlDetails, DdlFit>({
  contractVersion: CONTRACT_VERSION,
  id: "ddl",
  summary: "Changes in a non-linear prediction rule, even where the mean and the variance stay put",
  citation: 'Hellstern, "Methods for time series network analysis"',
  input: {
    response: "optional",
    constantColumns: true,
    maxRows: 200_000,
    instead: "The method var-tbss takes longer series.",
  },
  options: ddlOptions,
  tasks: [train],
  run: detect,
});
