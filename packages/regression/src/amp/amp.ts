import { CONTRACT_VERSION, defineDetector, invalidOption, originalRow } from "@breakline/core";
import type { Context, Findings, Panel, Series } from "@breakline/core";
import { checkChangeCount, hasRoomToSplit } from "@breakline/core/internal";
import { replaceWildValues, sum } from "@breakline/core-stats/internal";
import type { BreakRule } from "@breakline/solvers/internal";
import { coefficientPanel, movedColumns } from "../design/describe.js";
import { inOrder, type OrderedDetails } from "../design/order.js";
import { isBinary, singleResponse } from "../design/response.js";
import { estimateSignal, prepareData } from "./data.js";
import { exactPosterior, type WeighedSegmentation } from "./exact-posterior.js";
import { bestRuns } from "./hypotheses.js";
import { ampOptions, type AmpOptions } from "./options.js";
import { credibleSet, summarise, type Posterior } from "./posterior.js";
import { predictErrors, type Prediction } from "./state-evolution.js";
import type { RegressionFit } from "../design/fit.js";

export interface AmpDetails extends OrderedDetails {
  /** The posterior probability of each number of changes, from 0. */
  readonly countProbabilities?: readonly number[];
  /** The log evidence of the chosen priors, on the standardised response. */
  readonly logEvidence?: number;
  readonly stateEvolution?: Prediction;
  readonly exactPosterior?: readonly WeighedSegmentation[];
}

const DIVERGED =
  "Message passing got worse as it went on, so its best round is reported. Either the covariates explain little, or they are correlated or heavy-tailed: try hd-lasso, hd-glm or segd.";

function posteriorPanels(
  { counts, anyChange, changePoints }: Posterior,
  sets: readonly [number, number][][],
): Panel[] {
  return [
    {
      kind: "curve",
      title: "Posterior probability of a change",
      label: "probability",
      lines: [{ name: "change", values: anyChange }],
    },
    {
      kind: "spans",
      title: "Credible sets",
      lanes: sets.map((spans, k) => ({ name: `change ${k + 1}`, spans })),
    },
    {
      kind: "chart",
      title: "Posterior of the number of changes",
      mark: "bar",
      xLabel: "changes",
      yLabel: "probability",
      x: [...counts.keys()],
      lines: [{ name: "posterior", values: counts }],
      chosen: changePoints.length,
    },
  ];
}

function detect(
  series: Series,
  canBreak: BreakRule,
  options: AmpOptions,
  context: Context,
  userRow: (row: number) => number,
): Findings<AmpDetails> {
  const { rows } = series;
  const {
    family = isBinary(singleResponse("amp", series)) ? "logistic" : "linear",
    minSize = Math.max(2, Math.ceil(rows / 10)),
  } = options;
  const { intercept = family !== "relu" && !options.preset } = options;
  const isLeastSquares = options.estimator === "least-squares";
  if (isLeastSquares && family !== "linear")
    throw invalidOption("estimator", options.estimator, `mode for the ${family} family`);
  checkChangeCount(options, rows, minSize);
  const data = prepareData(series, family, { intercept, whiten: !options.preset });
  const { design, response } = data;
  for (const { code, message } of design.warnings) context.warn(code, message);
  const spacing = {
    rows,
    minSize: hasRoomToSplit(rows, minSize, context) ? minSize : rows,
    canBreak,
  };

  const runs = bestRuns(
    data,
    spacing,
    options,
    context.within(0, options.exactPosterior ? 0.2 : 0.95),
  );
  const posterior = summarise(runs, isLeastSquares ? response.values : undefined);
  const { run, changePoints, sequence } = posterior;
  if (run.diverged) context.warn("diverged", DIVERGED);
  if (options.changes === undefined && changePoints.length === (options.maxChanges ?? 3)) {
    context.warn(
      "max-changes",
      `There may be more than ${changePoints.length} changes, the most that \`maxChanges\` allows.`,
    );
  }

  const signals = sequence.signals.map((signal) => estimateSignal(data, run, signal));
  const sets = changePoints.map((index, k) =>
    credibleSet(posterior.marginals[k], index, options.level),
  );
  const changes = changePoints.map((index, k) => {
    const interval = [sets[k][0][0], sets[k][sets[k].length - 1][1]] as const;
    const probability = Math.min(
      1,
      sum(posterior.anyChange.subarray(interval[0], interval[1] + 1)),
    );
    return {
      index,
      interval,
      probability,
      columns: movedColumns(design.names, signals[k].point, signals[k + 1].point),
    };
  });
  const { signalVariance, noiseVariance, sparsity } = run.hypothesis;
  const userVariance = signalVariance * response.scale ** 2;
  const noise = noiseVariance && Math.sqrt(noiseVariance) * response.scale;
  const weighed = options.exactPosterior
    ? exactPosterior(run, response.values, context.seed, context.within(0.2, 1).progress)
    : undefined;
  return {
    changes,
    parameters: signals.map(({ parameters }) => parameters),
    residuals: family === "linear" ? undefined : [],
    chosen: {
      family,
      minSize,
      intercept,
      // The square of a response near the largest double cannot be held.
      signalVariance: Number.isFinite(userVariance) ? userVariance : undefined,
      noise,
      sparsity,
    },
    details: {
      explanation: `Approximate message passing for the ${family} family, with a ${options.prior} prior.`,
      converged: !run.diverged,
      countProbabilities: posterior.counts,
      logEvidence: run.state.evidence,
      stateEvolution: options.stateEvolution
        ? predictErrors(run, { changePoints, signals: sequence.signals }, context.seed)
        : undefined,
      exactPosterior: weighed?.map((each) => ({
        ...each,
        changePoints: each.changePoints.map(userRow),
      })),
      panels: [
        ...posteriorPanels(posterior, sets),
        coefficientPanel(
          design.names,
          signals.map(({ point }) => point),
        ),
      ],
    },
  };
}

/**
 * A posterior over the changes of a regression with about as many covariates as rows.
 *
 * @example
 * const random = createRandom(1);
 * const x = random.normals(100);
 * const y = x.map((value, row) => (row < 60 ? 9 : -9) * value + random.normal());
 * amp({ x, y }, { response: "y", changes: 1 }).changePoints; // => [ 60 ]
 */
export const amp = defineDetector<typeof ampOptions, AmpDetails, RegressionFit>({
  contractVersion: CONTRACT_VERSION,
  id: "amp",
  summary:
    "A posterior over a few changes in a dense regression with about as many covariates as rows",
  citation:
    'Arpino, Liu, Gontarek and Venkataramanan, "Inferring change points in high-dimensional regression via approximate message passing"',
  input: {
    response: "required",
    constantColumns: true,
    minRows: 10,
    maxRows: 50_000,
    instead: "The methods segd and hd-lasso take longer series.",
  },
  options: ampOptions,
  run: (series, options, context) =>
    inOrder(series, options.orderBy, context, (sorted, canBreak) => {
      const keepsValues = options.preset || (options.family ?? "linear") !== "linear";
      const data = keepsValues ? sorted : replaceWildValues(sorted, context);
      return detect(data, canBreak, options, context, (row) => originalRow(series, row));
    }),
});
