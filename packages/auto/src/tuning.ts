/**
 * Every constant that shapes an answer. Prices are in -2 log-likelihood. `npm run bench -- default`
 * checks them on series with no change, and moves each by 40% to show that none stands on a peak.
 */
export const TUNING = {
  // The criterion.
  /** What a change must save at `pictureRows`: about the 5% point of its gain in white noise. */
  changePrice: 10.5,
  /** What a slope, or a further term of a curve, must save there. It is not searched for. */
  slopePrice: 5,
  /** Prices grow by this times the log of the rows, since more places are searched. */
  priceGrowth: 2,
  /** A plot shows about this many independent points, however slowly its noise drifts. */
  pictureRows: 65,
  pictureSwings: 10,
  /** The share of the variance that the eye does not resolve. It keeps smooth series whole. */
  unseenShare: 0.05,
  /** Each fitted parameter lowers the residuals' autocorrelation r by this (1 + 3r) / rows. */
  autocorrelationBias: 1.5,

  // What is listed.
  /** A change that chance could have made is still listed if it explains this share. */
  leastProminence: 0.02,
  /** A step too small to show in the picture must be this many times the row-to-row noise. */
  leastStep: 1,
  /** A move from one row to the next is a jump at this many times the usual move about it. */
  jumpRatio: 6,
  /** A smooth curve that leaves under this share of the variance needs no white residuals. */
  exactCurveShare: 0.001,
  /** Others may leave residuals with at most this autocorrelation. */
  curveAutocorrelation: 0.6,

  // Evidence.
  /** What a wandering level must save over autoregressive noise. */
  wanderPrice: 3,
  /** Noise models this close to the best are plausible. A change must stand under all of them. */
  plausibleWithin: 10,
  /** A segment's own variance is averaged with this many rows of the whole column's. */
  pooledRows: 20,

  // Spread.
  /** Added to absolute residuals before the log, in units of their mean, to tame those near 0. */
  spreadOffset: 0.5,

  quietest: 0.5,

  reweigh: 1, leastDegrees: 2, unseenKurtosis: 500, noiseShare: 0.4, bar: 0.9, boost: 4, hinge: 0.5, twice: 4, spreadBlocks: 2000, tailPrice: 2, keptPrice: 1, curveRows: 0.5,

  // Outliers.
  /** A value is an outlier at this many sds from its neighbours, or more in a long series. */
  outlierDistance: 4,
  /** A stretch is judged by its own noise once that differs from the column's by this factor. */
  localNoiseRatio: 1.6,

  // Cycles.
  /** Noise alone has a spectral peak this far above ln(frequencies) once in 400 series. */
  peakMargin: 6,
  /** A peak must also be this many times the power on its higher side. */
  peakIsolation: 6,
  /** A harmonic is kept where its power is this far above ln(harmonics) times the noise's. */
  harmonicMargin: 3,
  /** Flat levels that return in turn are changes up to this many repeats, and a cycle beyond. */
  mostRepeatedRegimes: 16,
};

/** A change is tentative exactly when its p-value is over this. */
export const FIRM_LEVEL = 0.05;
