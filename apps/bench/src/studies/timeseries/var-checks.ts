import type { Detection, Series } from "@breakline/core";
import type { Random } from "@breakline/core-stats";
import { drawSeries } from "@breakline/evaluate";
import { compareTransitions, drawVarDesign, varPattern } from "@breakline/timeseries";
import { varFused, varLowrankFixed, varLowrankRolling, varTbss } from "@breakline/timeseries";
import type { Transition, VarDesign } from "@breakline/timeseries";
import { replicate, share, type Study } from "../../harness/study.js";
import { estimate, rate, rateOf, type Table } from "../../harness/table.js";

type Design = (random: Random, truth: readonly number[]) => Series;
type Case = [name: string, design: Design, truth: number[], detect: (series: Series) => Detection];

/** Each column follows the next at one lag, with a sign that flips at each change. */
function chain(rows: number, columns: number, lags: number, constant: number): Design {
  return (random, truth) =>
    drawSeries(rows, truth, (segment, _, lag) =>
      random
        .normals(columns)
        .map(
          (noise, j) =>
            constant +
            noise +
            (j + 1 < columns ? (segment % 2 ? -0.6 : 0.6) * lag(lags, j + 1) : 0),
        ),
    );
}

function countTable(replicates: number, cases: readonly Case[]): Table {
  const rows = cases.map(([name, design, truth, detect]) => {
    const [changed, quiet] = [truth, []].map((planted) =>
      replicate(replicates, (random) => detect(design(random, planted)).changePoints),
    );
    const isRight = (found: readonly number[]): boolean =>
      found.length === truth.length && found.every((row, k) => Math.abs(row - truth[k]) <= 10);
    const shares = [
      share(changed, isRight),
      share(changed, ({ length }) => length > truth.length),
      share(quiet, ({ length }) => length > 0),
    ];
    return [name, ...shares.map((each) => rate(each, replicates))];
  });
  const header = ["design", "right, within 10 rows", "too many", "false alarms"];
  return { title: `${replicates} replicates`, header, rows };
}

/** Scenario G.3: 80 columns, of which the first segment has only 40 rows. It gives only the signals' gap. */
const shortSegment = (signals: readonly number[]): VarDesign => ({
  rows: 200,
  changePoints: [40],
  noise: 0.01,
  regimes(random) {
    const seed = random.integer(2 ** 31);
    return signals.map((signal, k) => {
      const chain = varPattern({ columns: 80, signal });
      const factorWeights = [0.5, 0.1, 0.05].slice(0, 1 + 2 * k);
      const whole = varPattern({ columns: 80, signal, factorWeights, seed });
      const lowRank = whole.map((row, i) => row.map((cell, j) => cell - chain[i][j]));
      return { transition: whole, lowRank };
    });
  },
});

function shortRow(signals: readonly number[], replicates: number): string[] {
  const design = shortSegment(signals);
  const detect = (series: Series): Detection => varLowrankRolling(series, { mode: "single" });
  const errors = replicate(replicates, (random) => {
    const { series, regimes } = drawVarDesign(design, random);
    const { segments } = detect(series);
    if (segments.length !== regimes.length) return [];
    return segments.map(
      ({ parameters }, k) =>
        compareTransitions([[regimes[k].transition]], [parameters.transition as Transition])
          .relativeError,
    );
  }).filter(({ length }) => length > 0);
  const alarms = replicate(replicates, (random) =>
    detect(drawVarDesign(design, random, false).series),
  );
  return [
    signals.join(" to "),
    rate(errors.length / replicates, replicates),
    ...[0, 1].map((k) => estimate(errors.map((each) => each[k]))),
    rateOf(alarms, ({ changes }) => changes.length > 0),
  ];
}

function shortTable(replicates: number): Table {
  const rows = [
    [-0.5, 0.25],
    [-0.35, 0.4],
  ].map((signals) => shortRow(signals, replicates));
  const header = [
    "signals",
    "right count",
    "error in 40 rows",
    "error in 160 rows",
    "false alarms",
  ];
  return { title: `${replicates} replicates`, header, rows };
}

export const studies: Study[] = [
  {
    name: "var-short-segment",
    summary: "Scenario G.3 of Bai's chapter 3: a segment with fewer rows than columns",
    replicates: 40,
    run: ({ replicates }) => [shortTable(replicates)],
  },
  {
    name: "var-lags",
    summary: "A change that only lag 2 shows",
    replicates: 40,
    run: ({ replicates }) => [
      countTable(replicates, [
        ["var-tbss", chain(1000, 10, 2, 0), [500], varTbss],
        ["var-fused", chain(300, 10, 2, 0), [150], varFused],
      ]),
    ],
  },
  {
    name: "var-levels",
    summary: "A constant in every equation, so that the means move with the dynamics",
    replicates: 40,
    run: ({ replicates }) => [
      countTable(replicates, [
        ["var-tbss", chain(300, 10, 1, 5), [100, 200], varTbss],
        ["var-fused", chain(300, 10, 1, 5), [100, 200], varFused],
        ["var-lowrank-fixed", chain(300, 10, 1, 5), [100, 200], varLowrankFixed],
      ]),
    ],
  },
];
