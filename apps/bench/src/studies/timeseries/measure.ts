import type { Detection, Series } from "@breakline/core";
import { mean, median, standardDeviation } from "@breakline/core-stats";
import { hausdorff } from "@breakline/evaluate";
import { compareTransitions, type Transition, drawVarDesign } from "@breakline/timeseries";
import type { VarDesign, VarRegime } from "@breakline/timeseries";
import { replicate, share, type Study } from "../../harness/study.js";
import { estimate, rate, type Table } from "../../harness/table.js";

export interface VarCase {
  readonly name: string;
  readonly design: VarDesign;
  detect(series: Series): Detection;
  /** The shares of the study's replicates that it gets with its changes, and without. All where absent. */
  readonly effort?: readonly [number, number];
  /** A change is found within this share of the spacing on either side; a fifth where absent. */
  readonly reach?: number;
}

/** What is kept of a run: whole detections of wide series would fill the memory. */
interface Run {
  readonly found: readonly number[];
  readonly seconds: number;
  /** Sensitivity, specificity, Matthews' correlation, the errors of Φ, S and L, and the rank. */
  readonly scores?: readonly number[];
}

interface Fitted {
  readonly transition: Transition;
  readonly sparse?: Transition;
  readonly lowRank?: Transition;
  readonly rank?: number;
}

function scoreFits(regimes: readonly VarRegime[], { segments }: Detection): number[] {
  const fits = segments.map(({ parameters }) => parameters as unknown as Fitted);
  const compare = (
    truth: (regime: VarRegime) => number[][],
    estimate: (fit: Fitted) => Transition,
  ): ReturnType<typeof compareTransitions> =>
    compareTransitions(
      // A fit of too high an order is scored against zeros at its further lags.
      regimes.map((regime, k) =>
        fits[k].transition.map((_, lag) =>
          truth(regime).map((row) => row.map((cell) => (lag ? 0 : cell))),
        ),
      ),
      fits.map(estimate),
    );
  const whole = compare(
    (regime) => regime.transition,
    (fit) => fit.transition,
  );
  const sparse = compare(
    ({ transition, lowRank }) =>
      lowRank ? transition.map((row, i) => row.map((cell, k) => cell - lowRank[i][k])) : transition,
    (fit) => fit.sparse ?? fit.transition,
  );
  const common = [sparse.sensitivity, sparse.specificity, sparse.matthews, whole.relativeError];
  if (fits[0].rank === undefined) return common;
  const lowRank = compare(
    (regime) => regime.lowRank ?? regime.transition,
    (fit) => fit.lowRank ?? fit.transition,
  );
  return [
    ...common,
    sparse.relativeError,
    lowRank.relativeError,
    mean(fits.map(({ rank }) => rank ?? 0)),
  ];
}

function runCase(each: VarCase, replicates: number): Run[] {
  return replicate(replicates, (random) => {
    const { series, regimes } = drawVarDesign(each.design, random);
    const before = process.cpuUsage();
    const detection = each.detect(series);
    const { user, system } = process.cpuUsage(before);
    const isRight = detection.segments.length === regimes.length;
    return {
      found: detection.changePoints,
      seconds: (user + system) / 1e6,
      scores: isRight ? scoreFits(regimes, detection) : undefined,
    };
  });
}

function locationFigures(
  { design, reach = 0.2 }: VarCase,
  runs: readonly Run[],
): (string | number)[] {
  const { changePoints: planted, rows } = design;
  const edges = [0, ...planted, rows];
  const rates = planted.map((row, k) =>
    share(runs, ({ found }) =>
      found.some(
        (at) => at >= row - reach * (row - edges[k]) && at < row + reach * (edges[k + 2] - row),
      ),
    ),
  );
  const right = runs.filter(({ scores }) => scores);
  const spreads = planted.map((_, k) =>
    standardDeviation(right.map(({ found }) => found[k] / rows)),
  );
  return [
    rate(right.length / runs.length, runs.length),
    rate(Math.min(...rates), runs.length),
    right.length > 1 ? Math.max(...spreads).toFixed(4) : "",
    estimate(
      runs.map(({ found }) => hausdorff(planted, found, rows)),
      1,
    ),
  ];
}

function measureCases(cases: readonly VarCase[], replicates: number): Table[] {
  const [locations, matrices]: (string | number)[][][] = [[], []];
  for (const each of cases) {
    const [count, quietCount] = (each.effort ?? [1, 1]).map((effort) =>
      Math.ceil(effort * replicates),
    );
    const runs = runCase(each, count);
    const alarms = replicate(
      quietCount,
      (random) =>
        each.detect(drawVarDesign(each.design, random, false).series).changePoints.length > 0,
    );
    const falseAlarms = quietCount > 0 ? `${alarms.filter(Boolean).length} of ${quietCount}` : "";
    locations.push([
      each.name,
      count,
      ...locationFigures(each, runs),
      falseAlarms,
      median(runs.map(({ seconds }) => seconds)),
    ]);
    const scored = runs.flatMap(({ scores }) => (scores ? [scores] : []));
    const columns = Array.from({ length: 7 }, (_, k) => scored.map((scores) => scores[k]));
    matrices.push([
      each.name,
      ...columns.map((values) => (Number.isFinite(mean(values)) ? estimate(values, 3) : "")),
    ]);
  }
  return [
    {
      title:
        "Changes: the lowest success rate and the largest sd of location / rows among a design's changes",
      header: [
        "design",
        "replicates",
        "right count",
        "success",
        "sd",
        "mean Hausdorff",
        "false alarms",
        "CPU s",
      ],
      rows: locations,
    },
    {
      title: "Matrices, in the runs with the right count",
      header: [
        "design",
        "sensitivity",
        "specificity",
        "MCC",
        "error",
        "error of S",
        "error of L",
        "rank",
      ],
      rows: matrices,
    },
  ];
}

export function varStudy(
  name: string,
  summary: string,
  replicates: number,
  cases: readonly VarCase[],
): Study {
  return { name, summary, replicates, run: (settings) => measureCases(cases, settings.replicates) };
}
