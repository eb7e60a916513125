import type { Drift } from "@breakline/core-stats/internal";
import { pricesAt, type Prices, type Rules } from "../fit/criterion.js";
import type { Outline } from "../fit/outline.js";
import { isSloped, type Rows, type Signal } from "../fit/signal.js";
import { TUNING } from "../tuning.js";
import { fitUnderDrift, type DriftFit } from "./drift.js";
import { rampAt, type Ramp } from "./ramps.js";

/** Long segments are judged on the means of blocks of rows, of which each keeps at least this many. */
const [BLOCKS_A_SEGMENT, BLOCKS_IN_ALL] = [25, 2000];

/** Where segments are many, the noise is learnt from about this many runs of this many. */
const [RUNS, RUN] = [10, 20];
/** A side more than this many times as long as the other adds nothing but time. */
const LOPSIDED = 50;

interface Blocks {
  readonly signal: Signal;
  readonly size: number;
  readonly ramps: ReadonlyMap<number, Ramp>;
}

function inBlocks({ signal, bounds }: Outline): Blocks | undefined {
  const lengths = bounds.map(([start, end]) => end - start);
  const shortest = lengths.reduce((a, b) => Math.min(a, b));
  const size = Math.floor(Math.min(shortest / BLOCKS_A_SEGMENT, signal.rows / BLOCKS_IN_ALL));
  if (size < 2) return undefined;
  const [values, positions, weights] = [0, 1, 2].map(() => new Float64Array(signal.rows / size));
  for (let i = 0; i < values.length; i++) {
    const { level, centre, weight } = signal.line(i * size, (i + 1) * size, Infinity);
    values[i] = level;
    positions[i] = centre;
    weights[i] = weight;
  }
  return { signal: signal.with({ values, positions, weights }), size, ramps: new Map() };
}

function inRows(outline: Outline): Blocks {
  const ramps = new Map<number, Ramp>();
  outline.changePoints.forEach((index, i) => {
    const ramp = rampAt(outline, i);
    if (ramp) ramps.set(index, ramp);
  });
  return { signal: outline.signal, size: 1, ramps };
}

/** How well one noise model accounts for a signal, and for each of its changes. */
export class DriftTrial {
  readonly drift: Drift;
  readonly freeRows: number;
  readonly variance: number;
  /**
   * A segmentation hides the drift that it has absorbed. So this is the penalised -2 log-likelihood
   * with each change kept only where it pays under this noise.
   */
  readonly deviance: number;
  private readonly fits = new Map<number, DriftFit>();
  private readonly outline: Outline;
  private readonly blocks: Blocks;
  private readonly prices: Prices;

  constructor(outline: Outline, blocks: Blocks, drift: Drift, prices: Prices) {
    const { signal, lines, changes } = outline;
    this.outline = outline;
    this.blocks = blocks;
    this.drift = drift;
    this.prices = prices;
    const stride = Math.ceil(changes / (RUN * RUNS)) || 1;
    const isSampled = (segment: number): boolean => Math.floor(segment / RUN) % stride === 0;
    const sampled = [...lines.keys()].filter(isSampled);
    let error = 0;
    let freeRows = 0;
    let deviance = drift.share < 1 ? TUNING.wanderPrice : 0;
    for (const i of sampled) {
      const { errors, determinants } = this.fit(outline.edge(i), outline.edge(i + 1));
      const slopes = +isSloped(lines[i]);
      error += errors[slopes] - this.rampSaving(outline.edge(i));
      deviance += determinants[slopes];
      freeRows += (outline.edge(i + 1) - outline.edge(i)) / blocks.size - 1 - slopes;
    }
    this.freeRows = Math.max(1, freeRows);
    this.variance = Math.max(error, 0) / this.freeRows + signal.resolution;
    for (const i of sampled) {
      if (i === 0 || !isSampled(i - 1)) continue;
      const gain = this.gain(outline.edge(i - 1), outline.edge(i), outline.edge(i + 1));
      deviance += Math.min(prices.change, gain);
      deviance += Math.min(prices.slope, this.rampSaving(outline.edge(i)) / this.variance);
    }
    this.deviance = deviance + this.freeRows * Math.log(this.variance);
  }

  fit(start: number, end: number): DriftFit {
    const { signal, size } = this.blocks;
    const key = start * (this.outline.signal.rows + 1) + end;
    const fit =
      this.fits.get(key) ??
      fitUnderDrift(signal, Math.ceil(start / size), Math.floor(end / size), this.drift);
    this.fits.set(key, fit);
    return fit;
  }

  /** The -2 log-likelihood that a change saves over one level or line between its neighbours. */
  gain(from: number, index: number, to: number): number {
    const reach = LOPSIDED * Math.min(index - from, to - index);
    const [start, end] = [Math.max(from, index - reach), Math.min(to, index + reach)];
    const [left, right] = [this.side(start, index), this.side(index, end)];
    // The shorter side's noise matters more, as in Welch's test.
    const variance =
      (left.variance * (end - index) + right.variance * (index - start)) / (end - start) +
      this.outline.signal.resolution;
    const [flat, sloped] = this.fit(start, end).errors;
    const addedSlope = left.hasSlope || right.hasSlope ? 0 : this.prices.slope * variance;
    const forRamp = Math.max(0, this.rampSaving(index) - this.prices.change * variance);
    return (
      Math.max(0, Math.min(flat, sloped + addedSlope) - left.error - right.error + forRamp) /
      variance
    );
  }

  /** The squared error that goes where a change is taken as the ramp that it is. */
  private rampSaving(index: number): number {
    const ramp = this.blocks.ramps.get(index);
    if (!ramp) return 0;
    const errorOf = (rows: Rows): number =>
      fitUnderDrift(rows, 0, ramp.split, this.drift).errors[0] +
      fitUnderDrift(rows, ramp.split, rows.values.length, this.drift).errors[0];
    return Math.max(0, errorOf(ramp.gradual) - errorOf(ramp.sudden));
  }

  private side(start: number, end: number): { error: number; variance: number; hasSlope: boolean } {
    const hasSlope = isSloped(this.outline.signal.line(start, end, this.outline.slopePrice));
    const error = this.fit(start, end).errors[+hasSlope];
    const pooled = TUNING.pooledRows;
    return {
      error,
      hasSlope,
      variance: (error + pooled * this.variance) / ((end - start) / this.blocks.size + pooled),
    };
  }
}

/**
 * The noise models that are plausible, the best first. They lie on a grid, on which a step in `i`
 * makes the drift last 1.6 times as long, and a step in `j` doubles the white noise. The search
 * tries a few of each kind, and climbs from the best.
 */
export function tryDrifts(outline: Outline, rules: Rules, mayBlock: boolean): DriftTrial[] {
  const blocks = (mayBlock ? inBlocks(outline) : undefined) ?? inRows(outline);
  const rows = blocks.signal.values.length;
  const searched =
    outline.signal.rows * Math.min(1, TUNING.segmentsSearched / (outline.changes + 1));
  const prices = pricesAt(searched, { ...rules, sensitivity: 1 });
  // Drift that outlasts the series is a random walk. Fainter drift than this would not show.
  const [walk, faintest] = [Math.ceil(Math.log(2 * rows) / Math.log(1.6)), 2 * Math.log2(rows) - 2];
  const tried = new Map<number, DriftTrial>();
  let best = { i: 0, j: 0, deviance: Infinity };
  function visit(i: number, j: number): void {
    const key = j * (walk + 1) + i;
    if (i < 0 || i > walk || j < 0 || j > faintest || (i < 2 && j > 0) || tried.has(key)) return;
    const trial = new DriftTrial(
      outline,
      blocks,
      { coefficient: 1 - 1.6 ** -i, share: 2 ** -j },
      prices,
    );
    tried.set(key, trial);
    if (trial.deviance < best.deviance) best = { i, j, deviance: trial.deviance };
  }
  for (const i of [0, 2, 4, 6, walk]) visit(i, 0);
  for (let j = 2; j <= faintest; j += 3) visit(walk, j);
  visit(5, 2);
  visit(7, 4);
  for (let from; from !== best;) {
    from = best;
    const { i, j } = from;
    for (const step of [1, -1]) {
      visit(i + step, j);
      visit(i, j + step);
      visit(i + step, j + step);
    }
    visit(walk, j);
  }
  return [...tried.values()]
    .filter(({ deviance }) => deviance <= best.deviance + TUNING.plausibleWithin)
    .sort((left, right) => left.deviance - right.deviance);
}
