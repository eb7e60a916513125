import type { Context, Series } from "@breakline/core";
import { isConstant } from "@breakline/core/internal";
import { fromRows } from "@breakline/core-linalg";
import { dot, multiplyTransposed } from "@breakline/core-linalg/internal";
import { studentTail } from "@breakline/core-stats";
import { autocovariances, ranks, standardise } from "@breakline/core-stats/internal";
import type { CorrelationMove } from "./explanation.js";
import type { Sides } from "./segments.js";

const MOST_LAGS = 50;

interface Estimate {
  readonly correlation: number;
  /** Fisher's transform of it, and that one's variance. */
  readonly value: number;
  readonly variance: number;
  readonly degrees: number;
}

/** Spearman's correlation of any two of the columns. */
function rankCorrelations({ rows, columns }: Series): (a: number, b: number) => Estimate {
  const scores = columns.map(({ values }) => standardise(ranks(values)).values);
  const lags = Math.min(MOST_LAGS, Math.floor(rows / 4));
  const memories = scores.map((values) => autocovariances(values, lags));
  const powers = [1, 2, 3].map((power) =>
    fromRows(scores.map((each) => each.map((x) => x ** power))),
  );
  const [products, squares, cubes] = [
    [0, 0],
    [1, 1],
    [2, 0],
  ].map(([left, right]) => {
    const { data } = multiplyTransposed(powers[left], powers[right]);
    return (a: number, b: number): number => data[a * columns.length + b] / rows;
  });
  return (a, b) => {
    const correlation = Math.max(-1, Math.min(1, products(a, b)));
    // Ranks that agree perfectly count as one swap short of it, which keeps the transform finite.
    const r = Math.sign(correlation) * Math.min(Math.abs(correlation), 1 - 12 / rows ** 3);
    // The variance of xy − r(x² + y²)/2 shows ties and shared bursts; Gaussian data sets its floor.
    const fourth = squares(a, a) + squares(b, b) + 2 * squares(a, b);
    const influence = squares(a, b) - r * (cubes(a, b) + cubes(b, a)) + (r * r * fourth) / 4;
    const observed = r === correlation ? influence / (1 - r * r) ** 2 : 0;
    // Bartlett's formula, for columns that both depend on their past.
    const inflation = Math.max(1, 2 * dot(memories[a], memories[b]) - 1);
    const degrees = (rows - 3) / inflation;
    const variance = Math.max(1 + (r * r) / 2, observed) / degrees;
    return { correlation, value: Math.atanh(r), variance, degrees };
  };
}

/** How the correlation of each pair of columns differs, of those that vary on both sides. */
export function compareCorrelations(sides: Sides, context: Context): CorrelationMove[] {
  const varies = sides[0].columns.map((_, j) =>
    sides.every(({ columns }) => !isConstant(columns[j].values)),
  );
  const names = sides[0].columns.filter((_, j) => varies[j]).map(({ name }) => name);
  if (names.length < 2) return [];
  const [first, second] = sides.map(({ rows, columns }, side) => {
    context.progress(side / 2);
    return rankCorrelations({ rows, columns: columns.filter((_, j) => varies[j]) });
  });
  return names.flatMap((name, a) =>
    names.slice(a + 1).map((other, offset): CorrelationMove => {
      const [before, after] = [first(a, a + 1 + offset), second(a, a + 1 + offset)];
      const statistic = (after.value - before.value) / Math.sqrt(before.variance + after.variance);
      const pValue = 2 * studentTail(Math.abs(statistic), before.degrees + after.degrees);
      return {
        columns: [name, other],
        before: before.correlation,
        after: after.correlation,
        statistic,
        pValue,
      };
    }),
  );
}
