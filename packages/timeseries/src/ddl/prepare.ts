import { invalidOption, type Context, type Series } from "@breakline/core";
import { requireWithin } from "@breakline/core/internal";
import { tooFewRowsWarning, unitRootWarnings, type Scaled } from "../shared/lagged.js";
import { modelledColumns } from "../tar/shared/prepare.js";
import { columnNamed, switchOf, warnIfSimultaneous, type Switch } from "../tar/shared/switching.js";
import { inputCount, lagsFor, orientColumns, positionsOf, scaleTargets } from "./examples.js";
import type { DdlOptions } from "./options.js";
import type { Training } from "./train.js";

export interface Prepared {
  /** On all rows, with the count that was given or else 0. */
  readonly training: Training;
  readonly variable: Switch;
  readonly sources: Scaled;
  readonly targets: Scaled;
  /** In one regime's network. */
  readonly weightCount: number;
}

const MOST_INPUTS = 200;
const USUAL_STEPS = 12_600;
const [FEWEST_EPOCHS, MOST_EPOCHS] = [20, 300];
/** Rows times weights, over all epochs and runs. */
const MOST_WORK = 4e10;
/** Whatever its size, a network's pass over a row costs about as much as this many weights. */
const OVERHEAD = 200;

function checkOptions(
  { response = [] }: Series,
  { units, sharedLayer, family, order }: DdlOptions,
): void {
  if (units % 4 !== 0) throw invalidOption("units", units, "a multiple of 4");
  if (sharedLayer && units === 0) throw invalidOption("sharedLayer", true, "off when `units` is 0");
  if (response.length === 0 && family === "logistic")
    throw invalidOption("family", family, "linear where there is no `response`");
  if (response.length > 0 && order !== "auto")
    throw invalidOption("order", order, "left out when the covariates explain a `response`");
}

/** Undefined, with a warning, where there is nothing to split. */
export function prepare(
  series: Series,
  options: DdlOptions,
  context: Context,
): Prepared | undefined {
  checkOptions(series, options);
  const { response = [] } = series;
  const { switchOn, units, runs, batchSize, changes = 0 } = options;
  const named = switchOn === undefined ? [] : [columnNamed(series, switchOn)];
  if (response.length === 0 && named.length === series.columns.length)
    throw invalidOption("switchOn", switchOn, "another column than the only one");
  const modelled = modelledColumns(series, named, context);
  if (modelled.length + response.length === 0) return undefined;
  const isLogistic = options.family === "logistic";
  const sources = orientColumns(modelled);
  const targets = response.length > 0 ? scaleTargets(series, response, isLogistic) : sources;
  const lags = response.length > 0 ? 0 : lagsFor(sources, options);
  const rows = series.rows - lags;
  const { minSize = Math.max(10, 2 * lags, Math.ceil(series.rows / 50)) } = options;
  if (rows < 2 * minSize) {
    const { code, message } = tooFewRowsWarning(lags, lags + 2 * minSize, series.rows);
    const plain = `The series is too short to split: two regimes need ${2 * minSize} rows, and there are ${rows}.`;
    context.warn(code, lags > 0 ? message : plain);
    return undefined;
  }

  const inputs = inputCount({ sources: sources.values, lags });
  const outputs = targets.values.length;
  const instead = "Choose fewer `columns` or a lower `order`, or use the method var-tbss.";
  requireWithin(inputs, { subject: "ddl", unit: "inputs", limit: MOST_INPUTS, instead });
  const weightCount =
    units > 0 ? (inputs + units + 2) * units + (units + 1) * outputs : (inputs + 1) * outputs;
  const usualEpochs = Math.round(USUAL_STEPS / Math.ceil(rows / batchSize));
  const { epochs = Math.min(MOST_EPOCHS, Math.max(FEWEST_EPOCHS, usualEpochs)) } = options;
  const trainings = runs + (options.changes === undefined ? options.maxChanges / 2 : 0);
  requireWithin(rows, {
    subject: `ddl with ${weightCount} weights, ${epochs} \`epochs\` and ${runs} \`runs\``,
    unit: "rows",
    limit: Math.floor(MOST_WORK / ((weightCount + OVERHEAD) * epochs * trainings)),
    instead: "Lower these, or use the method var-tbss.",
  });

  const variable = switchOf(series.rows, lags, named.at(0));
  warnIfSimultaneous(variable, lags > 0 ? modelled : response, context);
  for (const { code, message } of lags > 0 ? unitRootWarnings(modelled) : [])
    context.warn(code, message);
  const examples = {
    sources: sources.values,
    lags,
    targets: targets.values.map((values) => values.subarray(lags)),
    positions: positionsOf(variable, series.rows, options.switchScale),
  };
  const { sharedLayer, dropout, learningRate, locationRate, sharpness, starts } = options;
  const architecture = { units, sharedLayer, isLogistic, dropout, sharpness };
  const schedule = { epochs, batchSize, learningRate, locationRate, starts };
  const training = {
    ...architecture,
    ...schedule,
    examples,
    order: variable.order,
    changes,
    minSize,
  };
  return { training, variable, sources, targets, weightCount };
}
