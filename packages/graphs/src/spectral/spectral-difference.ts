import type { SeriesInput, Warning } from "@breakline/core";
import { createContext, resolveOptions } from "@breakline/core/internal";
import type { Band } from "./bands.js";
import { mapFrequencies, prepareComparison } from "./comparison.js";
import { spectralDifferenceOptions, type SpectralDifferenceOptions } from "./options.js";
import { imaginaryPart, realPart, type RealForm } from "./real-form.js";
import { fitSparseDifference } from "./tuning.js";

/** An entry of the inverse spectrum before, less that after. `from` ≤ `to` index the columns. */
export interface DifferenceEntry {
  readonly from: number;
  readonly to: number;
  /** In the data's units. */
  readonly real: number;
  readonly imaginary: number;
  /** The modulus when every column has unit power, by which entries can be compared. */
  readonly strength: number;
}

export interface FrequencyDifference {
  readonly frequency: number;
  readonly penalty: number;
  /** The non-zero ones. Where `from` equals `to`, what changed is the column's own noise. */
  readonly entries: readonly DifferenceEntry[];
}

export interface BandDifference {
  readonly band: Band;
  /** Pairs of columns, with the share of the band's frequencies that select them; largest first. */
  readonly edges: readonly { readonly from: number; readonly to: number; readonly share: number }[];
}

export interface SpectralDifference {
  readonly columns: readonly string[];
  /** The rows used on each side. */
  readonly rows: readonly [before: number, after: number];
  readonly frequencies: readonly FrequencyDifference[];
  readonly bands: readonly BandDifference[];
  readonly warnings: readonly Warning[];
}

function listEntries(difference: RealForm, scales: Float64Array): DifferenceEntry[] {
  const entries: DifferenceEntry[] = [];
  for (let from = 0; from < scales.length; from++) {
    for (let to = from; to < scales.length; to++) {
      const parts = [realPart(difference, from, to), imaginaryPart(difference, from, to)];
      const [real, imaginary] = parts.map((part) => part / (scales[from] * scales[to]) + 0);
      const strength = Math.hypot(...parts);
      if (strength > 0) entries.push({ from, to, real, imaginary, strength });
    }
  }
  return entries;
}

function summariseBand(band: Band, all: readonly FrequencyDifference[]): BandDifference {
  const inside = all.filter(({ frequency }) => band[0] <= frequency && frequency <= band[1]);
  const tallies = new Map<string, { from: number; to: number; count: number }>();
  for (const { from, to } of inside.flatMap(({ entries }) => entries)) {
    const key = `${from} ${to}`;
    if (from !== to) tallies.set(key, { from, to, count: (tallies.get(key)?.count ?? 0) + 1 });
  }
  const edges = [...tallies.values()]
    .sort((a, b) => b.count - a.count || a.from - b.from || a.to - b.to)
    .map(({ from, to, count }) => ({ from, to, share: count / inside.length }));
  return { band, edges };
}

/**
 * Which direct links between columns differ between two stationary segments, and at which
 * frequencies: a sparse estimate of the difference of their inverse spectral densities (Hellstern,
 * "Methods for time series network analysis", chapter 3). Neither network need be sparse.
 *
 * @example
 * const random = createRandom(1);
 * const [before, after] = [0.8, -0.8].map((weight) => {
 *   const pump = random.normals(400);
 *   return { pump, flow: pump.map((value) => weight * value + random.normal()) };
 * });
 * spectralDifference(before, after).bands[0].edges[0]; // => { from: 0, to: 1, share: 1 }
 */
export function spectralDifference(
  before: SeriesInput,
  after: SeriesInput,
  options?: SpectralDifferenceOptions,
): SpectralDifference {
  const settings = resolveOptions("spectralDifference", spectralDifferenceOptions, options);
  const context = createContext(settings);
  const comparison = prepareComparison(before, after, settings, context.within(0, 0.2));
  const frequencies = mapFrequencies(
    comparison,
    context.within(0.2, 1),
    (pair, frequency, step) => {
      const { difference, penalty } = fitSparseDifference(pair, comparison, settings, step);
      return { frequency, penalty, entries: listEntries(difference, pair.scales) };
    },
  );
  const { columns, rows } = comparison;
  const bands = comparison.bands.map((band) => summariseBand(band, frequencies));
  return { columns, rows, frequencies, bands, warnings: context.warnings };
}
