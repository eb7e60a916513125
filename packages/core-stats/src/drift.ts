/**
 * Noise as an autoregression of order 1 under white noise. That spans white noise, quick
 * autocorrelation, a level that wanders slowly, and a random walk.
 */
export interface Drift {
  readonly coefficient: number;
  /** The autoregression's innovations, as a share of theirs and the white noise's variance. */
  readonly share: number;
}

/**
 * The part of such noise's Kalman filter that does not depend on the data (Harvey, "Forecasting,
 * Structural Time Series Models and the Kalman Filter"). After each `advance`, a row's surprise is
 * its value less the state, and the next state is `coefficient * state + gain * surprise`.
 */
export class DriftFilter {
  gain = 0;
  /** One over the variance of the row's surprise. */
  precision = 0;
  /** Once true, `advance` changes nothing. */
  isSteady = false;
  private uncertainty: number;
  private readonly drift: Drift;
  private readonly tolerance: number;

  /** The filter is steady once the state's variance moves by less than `tolerance` times the share. */
  constructor(drift: Drift, tolerance = 1e-12) {
    this.drift = drift;
    this.tolerance = tolerance;
    this.uncertainty = drift.share / (1 - drift.coefficient ** 2);
  }

  advance(): void {
    if (this.isSteady) return;
    const { coefficient, share } = this.drift;
    this.precision = 1 / (this.uncertainty + 1 - share);
    this.gain = coefficient * this.uncertainty * this.precision;
    const next = coefficient * this.gain * (1 - share) + share;
    this.isSteady = Math.abs(next - this.uncertainty) < this.tolerance * share;
    this.uncertainty = next;
  }
}
