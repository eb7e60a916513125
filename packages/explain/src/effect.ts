import type { Column } from "@breakline/core";
import { meanAndSd } from "@breakline/core/internal";
import type {
  CoefficientMove,
  Effect,
  LevelMove,
  Move,
  RegressionExplanation,
} from "./explanation.js";
import { adjustMoves, byEvidence, type Evidence } from "./family.js";
import { isChange, type Role } from "./pattern/design.js";
import { effectFactors, fittedPart, type Pattern } from "./pattern/pattern.js";

const MOST_CURVE_POINTS = 5000;

/** The means of the two sides, tested by how far the later one lies from the earlier pattern. */
export function levelMove(values: Float64Array, pattern: Pattern, split: number): LevelMove {
  const { value, statistic, pValue } = pattern.chosen.estimate(effectFactors(pattern, split));
  const [[before], [after]] = [meanAndSd(values, 0, split), meanAndSd(values, split)];
  return { before, after, expected: after - pattern.scale * value, statistic, pValue };
}

/** The test of the level that takes the column to have no trend or drift, where it may have none. */
export function plainLevelTest(pattern: Pattern, split: number): Evidence {
  return pattern.plain?.estimate(effectFactors(pattern, split)) ?? { statistic: 0, pValue: 1 };
}

/** A coefficient in the user's units, before and after the term `change` is added to it. */
function coefficientMove(
  pattern: Pattern,
  fit: Pattern["full"],
  base: Role,
  change: Role,
  name?: string,
): Move {
  const { terms, scale } = pattern;
  const unit = terms.find((term) => term.role === base && term.name === name)?.unit ?? 1;
  const [before, { value, statistic, pValue }] = [base, change].map((role) =>
    fit.estimate((i) => Number(terms[i].role === role && terms[i].name === name)),
  );
  const inUnits = (coefficient: number): number => (coefficient * scale) / unit;
  return { before: inUnits(before.value), after: inUnits(before.value + value), statistic, pValue };
}

export function trendMove(pattern: Pattern): Move {
  return coefficientMove(pattern, pattern.full, "trend", "bend");
}

/** Chow's test of all the coefficients, the intercept included, and then of each covariate's. */
export function compareRegressions(
  response: string,
  pattern: Pattern,
  kinds: number,
): RegressionExplanation {
  const { terms, chosen } = pattern;
  const { statistic, pValue } = chosen.testAgainst(
    chosen.best.used.filter((i) => !isChange(terms[i])),
  );
  const coefficients = terms.flatMap(({ role, name = "" }): CoefficientMove[] =>
    role === "interaction"
      ? [{ name, ...coefficientMove(pattern, chosen, "covariate", role, name) }]
      : [],
  );
  return {
    response,
    statistic,
    pValue: Math.min(1, kinds * pValue),
    coefficients: adjustMoves(coefficients, kinds).sort(byEvidence),
  };
}

/** The earlier pattern over all the rows. Noise that wanders sets its height on each side. */
function counterfactual(pattern: Pattern, level: LevelMove, split: number): Float64Array {
  const shape = fittedPart(pattern.terms, pattern.chosen.best, (term) => !isChange(term));
  const [[earlier], [later]] = [meanAndSd(shape, 0, split), meanAndSd(shape, split)];
  return shape.map((height, row) =>
    row < split
      ? level.before + pattern.scale * (height - earlier)
      : level.expected + pattern.scale * (height - later),
  );
}

export function describeEffect(
  { name }: Column,
  pattern: Pattern,
  level: LevelMove,
  {
    split,
    rows,
    isLog,
    columns,
  }: { split: number; columns: number; rows: Int32Array; isLog: boolean },
): Effect {
  const estimate = pattern.chosen.estimate(effectFactors(pattern, split));
  const difference = pattern.scale * estimate.value;
  const relative = isLog ? Math.expm1(difference) : difference / Math.abs(level.expected);
  const [low, high] = estimate.interval();
  const stride = Math.ceil(rows.length / MOST_CURVE_POINTS);
  const isShown = (_: number, i: number): boolean => i % stride === 0;
  const parts = { trend: pattern.hasTrend, season: pattern.hasSeason, wandering: pattern.wanders };
  return {
    column: name,
    expected: level.expected,
    observed: level.after,
    difference,
    relative: Number.isFinite(relative) ? relative : undefined,
    interval: [pattern.scale * low, pattern.scale * high],
    pValue: Math.min(1, columns * estimate.pValue),
    allowsFor: (["trend", "season", "wandering"] as const).filter((part) => parts[part]),
    counterfactual: {
      rows: Array.from(rows.filter(isShown)),
      values: Array.from(counterfactual(pattern, level, split).filter(isShown)),
    },
  };
}
