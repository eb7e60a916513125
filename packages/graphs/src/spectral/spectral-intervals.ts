import { invalidOption } from "@breakline/core";
import type { Context, ResolvedOptions, SeriesInput, Warning } from "@breakline/core";
import { createContext, findByName, resolveOptions } from "@breakline/core/internal";
import { adjustPValues, normalQuantile } from "@breakline/core-stats";
import { mapFrequencies, prepareComparison } from "./comparison.js";
import type { Comparison, SpectrumPair } from "./comparison.js";
import { directEstimator, leftEstimator, mirrored, symmetricEstimator } from "./debias.js";
import type { Estimator } from "./debias.js";
import { testEntries, type EntryTest, type EstimatedEntry } from "./entry-tests.js";
import { sparseInverse } from "./graphical-lasso.js";
import { spectralIntervalOptions, type SpectralIntervalOptions } from "./options.js";
import { fitSparseDifference } from "./tuning.js";

export interface FrequencyIntervals {
  readonly frequency: number;
  readonly estimator: "direct" | "left" | "right" | "symmetric";
  /** All those on and above the diagonal that can be estimated. */
  readonly entries: readonly EntryTest[];
}

/** A pair of columns whose link changed at some frequency, or a column whose own noise did. */
export interface ChangedLink {
  readonly from: number;
  readonly to: number;
  /** Where the evidence is strongest. */
  readonly frequency: number;
  /** The least over the frequencies, times their number. */
  readonly pValue: number;
  /** Benjamini and Hochberg's, among all pairs. */
  readonly adjustedPValue: number;
}

export interface SpectralIntervals {
  readonly columns: readonly string[];
  /** The rows used on each side. */
  readonly rows: readonly [before: number, after: number];
  readonly level: number;
  /** Those found at a false discovery rate of 1 − `level`, the clearest first. */
  readonly links: readonly ChangedLink[];
  readonly frequencies: readonly FrequencyIntervals[];
  /** A sentence on what the p-values assume. */
  readonly caveat: string;
  readonly warnings: readonly Warning[];
}

type Settings = ResolvedOptions<typeof spectralIntervalOptions>;

const CAVEAT =
  "The p-values take the split as given. They are optimistic if it was found in the same data.";
const ORDINATES_A_COLUMN = 3;

function chooseEstimator(
  pair: SpectrumPair,
  comparison: Comparison,
  settings: Settings,
  context: Context,
): [FrequencyIntervals["estimator"], Estimator] {
  const { estimator } = settings;
  const spectra = [pair.first, pair.second];
  const isAmple = spectra.every(
    ({ ordinates }) => ordinates >= ORDINATES_A_COLUMN * pair.scales.length,
  );
  const direct = estimator === "auto" && isAmple ? directEstimator(pair) : undefined;
  if (direct) return ["direct", direct];

  const { difference } = fitSparseDifference(pair, comparison, settings, context.within(0, 0.2));
  if (estimator === "symmetric") {
    const symmetric = symmetricEstimator(pair, difference);
    if (symmetric) return [estimator, symmetric];
    const expected =
      "left or right where columns are collinear or outnumber the ordinates averaged";
    throw invalidOption("estimator", estimator, expected);
  }
  const inverses = spectra.map((spectrum, i) =>
    sparseInverse(spectrum, context.within(0.2 + 0.4 * i, 0.6 + 0.4 * i).progress),
  );
  const left = leftEstimator(pair, difference, inverses);
  return estimator === "right" ? [estimator, mirrored(left)] : ["left", left];
}

function estimateEntries(
  estimate: Estimator,
  { first, second, scales }: SpectrumPair,
  wanted: readonly number[],
  context: Context,
): EstimatedEntry[] {
  return wanted.flatMap((from, i) => {
    context.progress(i / wanted.length);
    return wanted.slice(i).flatMap((to) => {
      const entry = estimate(from, to);
      const isReal = from === to || (first.isReal && second.isReal);
      if (entry && entry.spread[0] > 0) {
        const unit = 1 / (scales[from] * scales[to]);
        return [{ ...entry, from, to, isReal: isReal || !(entry.spread[1] > 0), unit }];
      }
      context.warn("not-estimable", "Some entries cannot be estimated, and are left out.");
      return [];
    });
  });
}

function findLinks(frequencies: readonly FrequencyIntervals[], level: number): ChangedLink[] {
  const strongest = new Map<string, Omit<ChangedLink, "adjustedPValue">>();
  for (const { frequency, entries } of frequencies) {
    for (const { from, to, pValue } of entries) {
      const key = `${from} ${to}`;
      const corrected = Math.min(1, pValue * frequencies.length);
      if (corrected >= (strongest.get(key)?.pValue ?? Infinity)) continue;
      strongest.set(key, { from, to, frequency, pValue: corrected });
    }
  }
  const links = [...strongest.values()].sort((a, b) => a.pValue - b.pValue);
  const adjusted = adjustPValues(links.map(({ pValue }) => pValue));
  return links
    .map((link, i) => ({ ...link, adjustedPValue: adjusted[i] }))
    .filter(({ adjustedPValue }) => adjustedPValue <= 1 - level);
}

function wantedColumns(columns: readonly string[], among: readonly string[] = columns): number[] {
  const entries = columns.map((name, position) => ({ name, position }));
  const positions = among.map((name) => findByName("among", name, entries).position);
  return [...new Set(positions)].sort((a, b) => a - b);
}

/**
 * Confidence intervals and tests for the difference of two segments' inverse spectral densities
 * (Hellstern, "Methods for time series network analysis", sections 3.5 and 3.6).
 *
 * @example
 * const random = createRandom(1);
 * const [before, after] = [0.8, -0.8].map((weight) => {
 *   const pump = random.normals(400);
 *   return { pump, flow: pump.map((value) => weight * value + random.normal()) };
 * });
 * spectralIntervals(before, after).links.length; // => 1
 */
export function spectralIntervals(
  before: SeriesInput,
  after: SeriesInput,
  options?: SpectralIntervalOptions,
): SpectralIntervals {
  const settings = resolveOptions("spectralIntervals", spectralIntervalOptions, options);
  const context = createContext(settings);
  const comparison = prepareComparison(before, after, settings, context.within(0, 0.2));
  const { columns, rows } = comparison;
  const { level } = settings;
  const wanted = wantedColumns(columns, settings.among);
  const quantile = -normalQuantile((1 - level) / 2);
  const frequencies = mapFrequencies(
    comparison,
    context.within(0.2, 1),
    (pair, frequency, step) => {
      const [estimator, estimate] = chooseEstimator(
        pair,
        comparison,
        settings,
        step.within(0, 0.5),
      );
      const entries = estimateEntries(estimate, pair, wanted, step.within(0.5, 1));
      return { frequency, estimator, entries: testEntries(entries, quantile) };
    },
  );
  const links = findLinks(frequencies, level);
  return { columns, rows, level, links, frequencies, caveat: CAVEAT, warnings: context.warnings };
}
