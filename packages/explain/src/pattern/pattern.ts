import { meanAndSd } from "@breakline/core/internal";
import { independentColumns } from "@breakline/core-linalg/internal";
import { autocovariances, standardise } from "@breakline/core-stats/internal";
import { designTerms, isChange, type Role, type Term, type Window } from "./design.js";
import { AveragedFit, filter, fit, productsOf, type Filtered, type Fit } from "./least-squares.js";
import { tryNoises, whitener } from "./noise.js";

/** A step goes without a trend only if it beats an unbroken trend by this much deviance. */
const STEP_MARGIN = 2;
/** Wandering noise bends too, so a bend must pay this much beyond the BIC's price. */
const BEND_MARGIN = 8;
/** Each side's noise variance is drawn towards the common one by this many rows. */
const POOLED_ROWS = 4;
/** A side whose rows are worth fewer independent ones than this has no steady distribution. */
const FEWEST_EFFECTIVE_ROWS = 10;

/** One column as a level, trend, season and autocorrelated noise, interrupted at the change. */
export interface Pattern {
  readonly terms: readonly Term[];
  /** The values are fitted as (value − centre) / scale. */
  readonly centre: number;
  readonly scale: number;
  /** With the terms that the data calls for, and with all. */
  readonly chosen: AveragedFit;
  readonly full: AveragedFit;
  /** With no trend and no slow drift, unless the column clearly has one of them. */
  readonly plain?: AveragedFit;
  readonly hasTrend: boolean;
  readonly hasSeason: boolean;
  readonly wanders: boolean;
  /** What the fit leaves, on that scale. Of a column that wanders, only each row's news. */
  readonly residuals: Float64Array;
}

/** The sum of a fit's terms of which `isWanted` holds. */
export function fittedPart(
  terms: readonly Term[],
  { used, coefficients }: Fit,
  isWanted: (term: Term) => boolean = () => true,
): Float64Array {
  const total = new Float64Array(terms[0].values.length);
  used.forEach((term, k) => {
    if (!isWanted(terms[term])) return;
    const { values } = terms[term];
    for (let row = 0; row < total.length; row++) total[row] += coefficients[k] * values[row];
  });
  return total;
}

export function termsWithout(terms: readonly Term[], ...roles: Role[]): number[] {
  return [...terms.keys()].filter((i) => !roles.includes(terms[i].role));
}

/** The sd of the earlier rows' noise over that of the later rows'. */
function noiseRatio(innovations: Float64Array, split: number): number {
  const pooled = POOLED_ROWS * meanAndSd(innovations)[1] ** 2;
  const [earlier, later] = [innovations.subarray(0, split), innovations.subarray(split)].map(
    (side) => (side.length * meanAndSd(side)[1] ** 2 + pooled) / (side.length + POOLED_ROWS),
  );
  return pooled > 1e-12 ? Math.sqrt(earlier / later) : 1;
}

interface Choice {
  readonly used: number[];
  /** Whether the trend pays the BIC's price; and whether it does so twice, which a step alone seldom feigns. */
  readonly hasTrend: boolean;
  readonly hasClearTrend: boolean;
}

/** Which of the trend and its bend to fit, by the BIC. */
function chooseTerms(terms: readonly Term[], noises: readonly Filtered[]): Choice {
  const deviance = (...roles: Role[]): number =>
    Math.min(...noises.map((each) => fit(each, termsWithout(terms, ...roles)).plainDeviance));
  const price = Math.log(noises[0].rows);
  const [step, line, both] = [
    deviance("trend", "bend"),
    deviance("step", "bend"),
    deviance("bend"),
  ];
  if (deviance() + price + BEND_MARGIN < Math.min(both, step - price))
    return { used: termsWithout(terms), hasTrend: true, hasClearTrend: true };
  const hasTrend = both + price < step;
  const isStepAlone = !hasTrend && step + STEP_MARGIN < line;
  const used = isStepAlone ? termsWithout(terms, "trend", "bend") : termsWithout(terms, "bend");
  return { used, hasTrend, hasClearTrend: both + 2 * price < step };
}

export function fitPattern(raw: Float64Array, window: Window, periods: readonly number[]): Pattern {
  const { split } = window;
  const rows = raw.length;
  const { values, centre, scale } = standardise(raw);
  const candidates = designTerms(window, periods);
  const terms = independentColumns(productsOf(candidates.map((term) => term.values)), 1e-6).map(
    (i) => candidates[i],
  );
  const vectors = [...terms.map((term) => term.values), values];
  const every = termsWithout(terms);
  const fitsUnder = (laterScale: number): Fit[] =>
    tryNoises(rows, (noise) => fit(filter(vectors, noise, split, laterScale), every));
  const residualsOf = (each: Fit): Float64Array =>
    fittedPart(terms, each).map((part, row) => values[row] - part);
  const innovationsOf = (each: Fit): Float64Array =>
    whitener(each.filtered.noise, rows).whiten(residualsOf(each));

  const [unweighted] = fitsUnder(1);
  const ratio = noiseRatio(innovationsOf(unweighted), split);
  const noises = fitsUnder(ratio).map(({ filtered }) => filtered);
  // Welch's degrees of freedom, for the difference between the sides' means.
  const [earlier, later] = [ratio ** 2 / split, 1 / (rows - split)];
  const degrees =
    (earlier + later) ** 2 / (earlier ** 2 / (split - 1) + later ** 2 / (rows - split - 1));
  const { used, hasTrend, hasClearTrend } = chooseTerms(terms, noises);
  const chosen = new AveragedFit(noises, used, degrees);

  // A weighted fit follows the quieter side more closely, which would widen any gap between the spreads.
  const even = fit(unweighted.filtered, used);
  const residuals = residualsOf(even);
  const [variance, lagged] = autocovariances(residuals, 1);
  const correlation = variance > 1e-12 ? lagged / variance : 0;
  const effectiveRows = (Math.min(split, rows - split) * (1 - correlation)) / (1 + correlation);
  const wanders = correlation > 0.5 && effectiveRows < FEWEST_EFFECTIVE_ROWS;
  const quickNoises = noises.filter(({ noise }) => noise.share === 1);
  const mayBePlain = !hasClearTrend && !wanders && quickNoises.length > 0;
  const plainTerms = termsWithout(terms, "trend", "bend");
  return {
    terms,
    centre,
    scale,
    chosen,
    full: new AveragedFit(noises, every, degrees),
    plain: mayBePlain ? new AveragedFit(quickNoises, plainTerms, degrees) : undefined,
    hasTrend,
    hasSeason: terms.some(({ role }) => role === "season"),
    wanders,
    residuals: wanders ? innovationsOf(even) : residuals,
  };
}

/** The factors that give the mean, over the later rows, of what the change added. */
export function effectFactors({ terms }: Pattern, split: number): (term: number) => number {
  return (i) => (isChange(terms[i]) ? meanAndSd(terms[i].values, split)[0] : 0);
}
