import { segmentBounds, toSeries, type Series } from "@breakline/core";
import { dot } from "@breakline/core-linalg/internal";
import { createRandom, type Random } from "@breakline/core-stats";
import { countBelow, standardise } from "@breakline/core-stats/internal";
import { adjustedRandIndex, hausdorff, precisionRecall } from "@breakline/evaluate";
import { ddl, transitionRadius } from "@breakline/timeseries";
import { replicate, type Study } from "../../harness/study.js";
import { estimate, rateOf, type Table } from "../../harness/table.js";

/** The mean of column j in a regime, given the earlier rows with the latest first. */
type Rule = (regime: number, j: number, past: readonly Float64Array[]) => number;

const ROWS = 2000;
const COLUMNS = 3;
const BURN_IN = 2000;
const DEEPEST_LAG = 4;

const NONLINEAR_LAGS = [
  [1, 3, 2, 4],
  [2, 2, 4, 1],
  [3, 2, 3, 4],
];

export const nonlinear: Rule = (regime, j, past) => {
  const [a, b, c, d] = NONLINEAR_LAGS[regime].map((lag) => past[lag - 1][j]);
  const bump = (value: number): number => Math.exp(-50 * value * value);
  return (0.4 - bump(a)) * b + (0.5 - 0.1 * bump(c)) * d;
};

/** Four regimes of a VAR(2), drawn once, with entries shrunk until the spectral radius is below 0.7. */
function linearRule(): Rule {
  const random = createRandom(1);
  const square = (): number[][] =>
    Array.from({ length: COLUMNS }, () =>
      Array.from({ length: COLUMNS }, () => 4 * random.uniform() - 2),
    );
  const regimes = Array.from({ length: 4 }, () => {
    let lags = [square(), square()];
    while (transitionRadius(lags) >= 0.7)
      lags = lags.map((matrix) => matrix.map((row) => row.map((cell) => 0.95 * cell)));
    return lags;
  });
  return (regime, j, past) =>
    dot(regimes[regime][0][j], past[0]) + dot(regimes[regime][1][j], past[1]);
}

/** Each regime is standardised afterwards, so that only the dynamics tell them apart. */
export function drawRule(
  rule: Rule,
  rows: number,
  changePoints: readonly number[],
  random: Random,
): Series {
  const columns = Array.from({ length: COLUMNS }, () => new Float64Array(rows));
  let past = Array.from({ length: DEEPEST_LAG }, () => random.normals(COLUMNS));
  for (let row = -BURN_IN; row < rows; row++) {
    const regime = countBelow(changePoints, row + 1);
    const values = random.normals(COLUMNS).map((shock, j) => shock + rule(regime, j, past));
    past = [values, ...past.slice(0, -1)];
    if (row >= 0) columns.forEach((column, j) => (column[row] = values[j]));
  }
  for (const [start, end] of segmentBounds(changePoints, rows))
    for (const column of columns)
      column.set(standardise(column.subarray(start, end)).values, start);
  return toSeries(Object.fromEntries(columns.map((column, j) => [`x${j}`, column])));
}

function designs(): (readonly [name: string, rule: Rule, order: number, truth: number[]])[] {
  return [
    ["non-linear", nonlinear, 4, [600, 1400]],
    ["non-linear, late", nonlinear, 4, [1226, 1716]],
    ["VAR(2)", linearRule(), 2, [400, 900, 1600]],
  ];
}

function knownTable(replicates: number): Table {
  return {
    title: `ddl with the count given, ${replicates} replicates`,
    header: ["design", "adjusted Rand", "F1", "Hausdorff over the rows"],
    rows: designs().map(([name, rule, order, truth]) => {
      const found = replicate(
        replicates,
        (random, seed) =>
          ddl(drawRule(rule, ROWS, truth, random), { order, changes: truth.length, seed })
            .changePoints,
      );
      return [
        name,
        estimate(
          found.map((each) => adjustedRandIndex(truth, each, ROWS)),
          3,
        ),
        estimate(found.map((each) => precisionRecall(truth, each, { margin: ROWS / 20 }).f1)),
        estimate(
          found.map((each) => hausdorff(truth, each) / ROWS),
          4,
        ),
      ];
    }),
  };
}

function unknownTable(replicates: number): Table {
  return {
    title: `ddl with no options, ${replicates} replicates; false alarms in ${2 * replicates}`,
    header: ["design", "right count", "mean count", "false alarms"],
    rows: designs()
      .toSpliced(1, 1)
      .map(([name, rule, , truth]) => {
        const counts = (planted: readonly number[], times: number): number[] =>
          replicate(times, (random, seed) => {
            // The rule for the count was chosen on the first streams, so it is measured on others.
            const series = drawRule(rule, ROWS, planted, createRandom(random.bits()));
            return ddl(series, { seed }).changePoints.length;
          });
        const found = counts(truth, replicates);
        const alarms = rateOf(counts([], 2 * replicates), (count) => count > 0);
        return [name, rateOf(found, (count) => count === truth.length), estimate(found), alarms];
      }),
  };
}

export const studies: Study[] = [
  {
    name: "ddl",
    summary: "The non-linear and VAR scenarios of chapter 4 of Hellstern's thesis",
    replicates: 20,
    run: ({ replicates }) => [knownTable(replicates), unknownTable(replicates)],
  },
];
