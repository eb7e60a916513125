/**
 * The constants that shape an answer. Prices are in -2 log-likelihood. `npm run bench -- default`
 * checks them on series with no change, and moves each by 40% to show how much rests on it.
 */
export const TUNING = {
  // The criterion.
  /** What a change must save in a short series: about the 5% point of its gain in white noise. */
  changePrice: 10.5,
  /** The same for a slope, or a term of a curve. Its place is not searched for. */
  slopePrice: 5,
  /** Prices grow by this times the log of the rows past `pictureRows`. */
  priceGrowth: 2,
  /** A plot shows about this many independent points, however slowly its path wanders, */
  pictureRows: 65,
  /** unless it swings about its trend more often than this. Then it reads as noise. */
  pictureSwings: 7,
  /** The share of the variance that the eye does not resolve. It keeps smooth series whole. */
  unseenShare: 0.05,
  /** Each fitted parameter lowers the residuals' autocorrelation r by this (1 + 3r) / rows. */
  autocorrelationBias: 1.5,

  // What is listed.
  /** A change that chance could have made is still listed if it explains this share. */
  leastProminence: 0.02,
  /** The same for a change in spread, which is noisier to measure and so explains less. */
  leastSpreadProminence: 0.004,
  /** A change in spread that chance could have made needs this many rows on either side. */
  leastSpreadRows: 12,
  /** A step too small to show in the picture must be this many times the row-to-row noise. */
  leastStep: 1,
  /** A move from one row to the next is a jump at this many times the usual move about it. */
  jumpRatio: 5,
  /** A fit is complete where it leaves at most this many times the row-to-row noise's variance. */
  adequateFit: 1.5,
  /** A change is a step, and no mere bend, where that saves this share of a change's price. */
  stepShare: 0.5,
  /** A step is a ramp where that saves this many times the variance of the noise. */
  rampPrice: 12,
  /** Fewer steps than this do not pass for drift. */
  fewestFrequentSteps: 5,
  /** The sides of a step are placed by their own variances where those differ by this factor, */
  unequalVariance: 9,
  /** and each has this many rows. */
  fewestForVariance: 15,

  // Smooth curves.
  /** A curve that leaves under this share of the variance fits, whatever its residuals are like. */
  exactCurveShare: 0.001,
  /** Any other may leave at most this autocorrelation, */
  curveAutocorrelation: 0.6,
  /** and must beat the best lines with at least this share of the rows counted as independent. */
  curveRowShare: 0.5,
  /** Changes must beat a curve by this much, so that chance seldom cuts one. */
  curveAllowance: 3,
  /** A step is judged about a curve only if the residuals are then worth this share of their rows. */
  whiteRowShare: 0.7,
  /** More changes than this are no smooth curve, and not worth the time to try. */
  mostCurveChanges: 12,
  /** A curve that loses by more than this casts no doubt on the changes. */
  closeCurveLoss: 30,
  /** A curve turns where it travels this share further than from its one end to the other. */
  leastDetour: 0.1,

  // Evidence.
  /** What a wandering level must save over plain autoregressive noise, for its extra parameter. */
  wanderPrice: 1,
  /** What it must save beyond that to be taken out of a column whose evidence is pooled. */
  pooledWanderPrice: 2.5,
  /** Noise models this close to the best are plausible. A change must stand under all of them. */
  plausibleWithin: 10,
  /** A segment's own variance is averaged with this many rows of the whole column's. */
  pooledRows: 20,
  /** A short level rests on at most this many times the rows that its own scatter supports. */
  rowsBehindAllowance: 1.5,
  /** The heaviest tails allowed for are those of Student's t with these degrees of freedom. */
  leastDegrees: 2,
  /** This, over the rows, is an excess kurtosis that a series could have without showing it. */
  unseenKurtosis: 500,
  /** Up to this many rows, a few wild ones can make a level. */
  fewRows: 64,
  /** Where changes are many, each is priced as if placed among the rows of this many segments. */
  segmentsSearched: 10,

  // Spread and scale.
  /** Added to sizes before their log is taken, in units of their mean, to tame those near 0. */
  logOffset: 0.5,
  /** The spread of a longer series is measured in blocks, as the columns of a plot show it. */
  spreadBlocks: 2000,
  /** Residuals are differenced a second time by their autocorrelation to this power. */
  smoothnessPower: 4,
  /** Drift also moves the residuals' own size, so that counts only where it changes by this factor. */
  leastSwell: 3,
  /** No stretch counts as quieter than this share of the mean size of the noise. */
  quietest: 0.5,
  /** A skewed column is read on a log scale where row-to-row noise is this share of its variance. */
  logNoiseShare: 0.4,
  /** Whole numbers are counts where their variance is within this factor of their mean. */
  mostDispersion: 1.6,
  /** Noise that follows the level keeps at least this share of its mean size. */
  leastLevelShare: 0.2,
  /** Sizes that differ by a few percent make no difference to anyone. */
  sizeResolution: 0.01,
  /** Noise has a floor where its second differences are this skewed, beyond chance. */
  leastSkewness: 0.2,

  // Outliers.
  /** A value is an outlier at this many sds from its neighbours, or more in a long series. */
  outlierDistance: 4,
  /** A stretch is judged by its own noise once that differs from the column's by this factor. */
  localNoiseRatio: 1.6,
  /** With this share of zeros, whole numbers are too skewed for the usual test of outliers. */
  sparseShare: 0.4,
  /** An outlier's stand-in keeps this weight, so that a stretch of nothing else still has a fit. */
  outlierWeight: 0.01,

  // Cycles.
  /** Noise alone has a spectral peak this far above ln(frequencies) once in 400 series. */
  peakMargin: 6,
  /** A peak must also be this many times the power on its higher side. */
  peakIsolation: 6,
  /** A harmonic is kept where its power is this far above ln(harmonics) times the noise's. */
  harmonicMargin: 3,
  /** A cycle changes where it jumps by this share of its amplitude. Real ones vary by less. */
  leastCycleChange: 0.35,
  /** Flat levels that take turns are changes up to this many repeats, and a cycle beyond, */
  mostRepeatedRegimes: 16,
  /** unless the rows have no dates, and each level lasts this many. */
  leastRegimeRows: 40,
  /** A fitted cycle is off by up to this share of its size. */
  cyclePrecision: 0.01,
  /** A peak that recurs is no outlier, so only values this many usual ranges out are held back. */
  wildRanges: 3,
  /** In fewer repeats, a wandering phase cannot be told from one that jumps. */
  repeatsToShowDrift: 50,

  // Shapes.
  /** Residuals smoother than this may be a shape that the cycles missed. */
  shapeAutocorrelation: 0.6,
  /** Among repeated shapes, a change in level or spread must explain this share. */
  shapeProminence: 0.1,
};

/** A change is tentative exactly when its p-value is over this. */
export const FIRM_LEVEL = 0.05;
