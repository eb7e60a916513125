import { invalidOption, type ChartPanel } from "@breakline/core";
import { requireWithin } from "@breakline/core/internal";
import { gram, type Matrix } from "@breakline/core-linalg";
import { dot, fourierTransform, multiplyVector, rowOf } from "@breakline/core-linalg/internal";
import { zeros } from "@breakline/core-linalg/internal";
import { mean } from "@breakline/core-stats";
import { rescale } from "@breakline/core-stats/internal";
import { factorGram, residualScatter, solveGram } from "@breakline/solvers/internal";
import type { Lagged, Scaled } from "../../shared/lagged.js";
import type { FittedSegment } from "./describe.js";

const MOST_BANDS = 48;
const FEWEST_IN_BAND = 4;
/** Each frequency takes time cubic in the columns. */
const MOST_COLUMNS = 200;

/** Refuses before the detection, rather than after it. */
export function checkSpectrum({ names }: Scaled, name: string): void {
  if (!names.includes(name))
    throw invalidOption("spectrum", name, "the name of a column that is analysed and not constant");
  requireWithin(names.length, {
    subject: "The option `spectrum`",
    unit: "columns",
    limit: MOST_COLUMNS,
    instead: "Choose fewer `columns`.",
  });
}

/**
 * One column's spectral density at a frequency in cycles a row: h·Σ·h*, where h is its row of the
 * inverse of A = I − Σ Φ(lag)·exp(−2πi × frequency × lag), and Σ the noise covariance.
 */
export function fittedDensity(
  transition: Matrix,
  covariance: Matrix,
  column: number,
  frequency: number,
): number {
  const width = transition.rows;
  // Aᵀhᵀ = the column's unit vector, as a real system in the real and imaginary parts of h.
  const system = zeros(2 * width, 2 * width);
  for (let k = 0; k < width; k++) {
    const [upper, lower] = [rowOf(system, k), rowOf(system, width + k)];
    upper[k] = lower[width + k] = 1;
    for (let lag = 1; lag * width <= transition.columns; lag++) {
      const angle = 2 * Math.PI * frequency * lag;
      const [cosine, sine] = [Math.cos(angle), Math.sin(angle)];
      for (let i = 0; i < width; i++) {
        const effect = transition.data[i * transition.columns + (lag - 1) * width + k];
        upper[i] -= effect * cosine;
        upper[width + i] -= effect * sine;
        lower[i] += effect * sine;
        lower[width + i] -= effect * cosine;
      }
    }
  }
  const solved = new Float64Array(2 * width);
  solveGram(factorGram(gram(system)), rowOf(system, column), solved);
  const [real, imaginary] = [solved.subarray(0, width), solved.subarray(width)];
  return (
    dot(real, multiplyVector(covariance, real)) +
    dot(imaginary, multiplyVector(covariance, imaginary))
  );
}

/** The periodogram without frequency 0, averaged over even bands. */
export function bandedPeriodogram(values: Float64Array): { frequency: number; density: number }[] {
  const rows = values.length;
  const { real, imaginary } = fourierTransform(rows)(rescale(values, mean(values), 1));
  const densities = real.map((part, k) => (part ** 2 + imaginary[k] ** 2) / rows);
  const count = rows >> 1;
  const bands = Math.min(MOST_BANDS, Math.ceil(count / FEWEST_IN_BAND));
  return Array.from({ length: bands }, (_, band) => {
    const [first, limit] = [band, band + 1].map((edge) => 1 + Math.floor((edge * count) / bands));
    return {
      frequency: (first + limit - 1) / (2 * rows),
      density: mean(densities.subarray(first, limit)),
    };
  });
}

/** The spectrum that a segment's fit implies for one column, against the column's own. */
export function spectrumPanel(
  data: Lagged,
  name: string,
  { start, end, moments, transition }: FittedSegment,
  frameName: string,
): ChartPanel {
  const column = data.names.indexOf(name);
  const scatter = residualScatter(moments, transition);
  const bands = bandedPeriodogram(data.responses[column].subarray(start, end));
  const inUnits = (density: number): number | null =>
    density > 0 ? Math.log10(density) + 2 * Math.log10(data.scales[column]) : null;
  const fitted = bands.map(({ frequency }) =>
    inUnits(fittedDensity(transition, scatter, column, frequency) / moments.rows),
  );
  return {
    kind: "chart",
    title: `Spectrum of ${name} ${frameName}`,
    mark: "line",
    xLabel: "cycles a row",
    yLabel: "log₁₀ density",
    x: bands.map(({ frequency }) => frequency),
    lines: [
      { name: "periodogram", values: bands.map(({ density }) => inUnits(density)) },
      { name: "fitted", values: fitted },
    ],
  };
}
