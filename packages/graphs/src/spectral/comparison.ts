import { invalidOption, type Context, type SeriesInput } from "@breakline/core";
import { requireBelowNyquist, resolveBands, tileBand, type Band } from "./bands.js";
import type { SpectralSettings } from "./options.js";
import { covarianceSpectrum, smoothPeriodogram, transformColumns } from "./periodogram.js";
import type { Spectrum } from "./periodogram.js";
import { realPart, scaleChannels } from "./real-form.js";
import { readSegments } from "./segments.js";

/** The two segments' spectra, scaled so that the mean of their diagonals is 1. */
export interface SpectrumPair {
  readonly first: Spectrum;
  readonly second: Spectrum;
  /** Entry (a, b) of a spectrum in the data's units is the scaled one times those of a and b. */
  readonly scales: Float64Array;
}

export interface Comparison {
  readonly columns: readonly string[];
  readonly rows: readonly [before: number, after: number];
  readonly bands: readonly Band[];
  readonly frequencies: readonly number[];
  /** The pair at that position among the frequencies. */
  pairAt(position: number): SpectrumPair;
}

/** Of a column's variance. A pure tone has only rounding noise at other frequencies. */
const LEAST_POWER = 1e-20;

function toUnitDiagonal([first, second]: Spectrum[], units: readonly number[]): SpectrumPair {
  const roots = Float64Array.from(units, (_, a) => {
    const power = (realPart(first.density, a, a) + realPart(second.density, a, a)) / 2;
    return Math.sqrt(Math.max(LEAST_POWER, power));
  });
  const factors = roots.map((root) => 1 / root);
  return {
    first: { ...first, density: scaleChannels(first.density, factors) },
    second: { ...second, density: scaleChannels(second.density, factors) },
    scales: roots.map((root, a) => root * units[a]),
  };
}

function chooseHalfWidth(given: SpectralSettings["halfWidth"], rows: number): number {
  const most = Math.floor((rows - 1) / 4);
  if (typeof given !== "number") {
    return Math.min(most, Math.ceil(given === "wide" ? Math.cbrt(rows * rows) : Math.sqrt(rows)));
  }
  if (given <= most) return given;
  throw invalidOption("halfWidth", given, `at most ${most} for a segment of ${rows} rows`);
}

/** Reads the two segments, and settles where their spectra are compared. */
export function prepareComparison(
  before: SeriesInput,
  after: SeriesInput,
  settings: SpectralSettings,
  context: Context,
): Comparison {
  const { names: columns, sides, units } = readSegments(before, after, settings, context);
  const rows = [sides[0][0].length, sides[1][0].length] as const;
  const { samplingRate } = settings;
  const bands = resolveBands(settings.bands ?? [0, samplingRate / 2], samplingRate);
  if (settings.domain === "time") {
    for (const name of ["bands", "frequencies", "afterFrequencies"] as const) {
      if (settings[name])
        throw invalidOption(name, settings[name], "left out when `domain` is time");
    }
    const pairAt = (): SpectrumPair => toUnitDiagonal(sides.map(covarianceSpectrum), units);
    return { columns, rows, bands, frequencies: [0], pairAt };
  }

  const halfWidths = rows.map((count) => chooseHalfWidth(settings.halfWidth, count));
  const window =
    samplingRate * Math.max(...rows.map((count, i) => (2 * halfWidths[i] + 1) / count));
  const { frequencies = bands.flatMap((band) => tileBand(band, window)) } = settings;
  const { afterFrequencies = frequencies } = settings;
  requireBelowNyquist("frequencies", frequencies, samplingRate);
  requireBelowNyquist("afterFrequencies", afterFrequencies, samplingRate);
  if (afterFrequencies.length !== frequencies.length) {
    throw invalidOption("afterFrequencies", afterFrequencies, "as many as the `frequencies`");
  }
  const transforms = sides.map((side, i) =>
    transformColumns(side, context.within(i / 2, (i + 1) / 2).progress),
  );
  function pairAt(position: number): SpectrumPair {
    const spectra = [frequencies, afterFrequencies].map((list, i) =>
      smoothPeriodogram(transforms[i], list[position] / samplingRate, halfWidths[i]),
    );
    return toUnitDiagonal(spectra, units);
  }
  return { columns, rows, bands, frequencies, pairAt };
}

/** Calls `visit` at each frequency, with that step's share of the progress. */
export function mapFrequencies<Result>(
  comparison: Comparison,
  context: Context,
  visit: (pair: SpectrumPair, frequency: number, context: Context) => Result,
): Result[] {
  const count = comparison.frequencies.length;
  return comparison.frequencies.map((frequency, i) => {
    const step = context.within(i / count, (i + 1) / count);
    const result = visit(comparison.pairAt(i), frequency, step);
    step.progress(1);
    return result;
  });
}
