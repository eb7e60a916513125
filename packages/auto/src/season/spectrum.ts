import { nextPowerOfTwo } from "@breakline/core-linalg";
import { median } from "@breakline/core-stats";
import { lagCorrelation } from "../noise/autoregression.js";
import { powerSpectrum } from "./power-spectrum.js";

/** Up to this length the transform is padded to twice the series, which places peaks better. */
const MOST_PADDED = 2 ** 16;
/** The background is a median over bands this many independent frequencies wide. */
const [NARROWEST_BAND, WIDEST_BAND] = [16, 256];
/** The fewest cycles in the series that can be told from a trend. */
export const FEWEST_CYCLES = 2;
/** Noise alone has a peak this far above ln(frequencies) once in 400 series. */
const PEAK_MARGIN = 6;
/** A peak must also be this many times the level on its higher side. */
const ISOLATION = 6;
const PEAKS_TRIED = 8;

/** The periodogram of centred values on a grid of ticks, and the noise beneath its peaks. */
export class Spectrum {
  private readonly span: number;
  private readonly size: number;
  private readonly memory: number;
  private readonly power: Float64Array;
  private readonly floor: Float64Array;

  constructor(values: Float64Array, ticks: Int32Array) {
    this.span = ticks[ticks.length - 1] + 1;
    this.size = nextPowerOfTwo(this.span) * (this.span <= MOST_PADDED ? 2 : 1);
    this.memory = Math.max(0, lagCorrelation(values));
    // Whitening keeps the power of steps and trends from leaking to all frequencies.
    const whitened = new Float64Array(this.size);
    const scale = 1 / Math.sqrt(values.length);
    for (let row = 1; row < values.length; row++) {
      whitened[ticks[row]] = scale * (values[row] - this.memory * values[row - 1]);
    }
    this.power = powerSpectrum(whitened);
    this.floor = whitened.subarray(0, this.power.length);
    this.fillFloor();
  }

  /** The variance that white noise would need to be as strong as the noise at this frequency. */
  background(frequency: number): number {
    const { memory } = this;
    const whitening = 1 - 2 * memory * Math.cos(2 * Math.PI * frequency) + memory * memory;
    return this.floor[Math.min(this.size / 2, Math.round(frequency * this.size))] / whitening;
  }

  /** The frequency, in cycles a tick, of the strongest narrow peak that noise does not explain. */
  strongestPeak(): number | undefined {
    const { power, floor, size, span } = this;
    const threshold = Math.log(span / 2) + PEAK_MARGIN;
    const bins: number[] = [];
    for (let bin = Math.floor((FEWEST_CYCLES * size) / span); bin < power.length; bin++) {
      if (power[bin] <= threshold * floor[bin]) continue;
      if (power[bin] > power[bin - 1] && !(power[bin + 1] > power[bin])) bins.push(bin);
    }
    const strength = (bin: number): number => power[bin] / floor[bin];
    bins.sort((left, right) => strength(right) - strength(left));
    const bin = bins.slice(0, PEAKS_TRIED).find((each) => this.isIsolated(each));
    if (bin === undefined) return undefined;
    const [below, at, above] = [bin - 1, bin, Math.min(bin + 1, size - bin - 1)].map((each) =>
      Math.sqrt(power[each]),
    );
    const offset = (above - below) / (2 * (2 * at - below - above));
    return (bin + offset) / size;
  }

  /** The mean power that the median of the bins `[from, to)` implies. */
  private level(from: number, to: number): number {
    const band = this.power.subarray(Math.max(1, Math.round(from)), Math.max(1, Math.round(to)));
    return band.length > 0 ? median(band) / Math.LN2 : 0;
  }

  private fillFloor(): void {
    const { floor } = this;
    const spacing = this.size / this.span;
    for (let from = 0; from < floor.length;) {
      const width = Math.min(WIDEST_BAND, Math.max(NARROWEST_BAND, from / spacing / 2)) * spacing;
      const to = from + 1.5 * width > floor.length ? floor.length : Math.ceil(from + width);
      floor.fill(Math.max(1e-20, this.level(from, to)), from, to);
      from = to;
    }
  }

  /** Steps and trends make the power fall steeply with frequency, which a band's median misses. */
  private isIsolated(bin: number): boolean {
    const spacing = this.size / this.span;
    const reach = Math.min(NARROWEST_BAND * spacing, Math.max(3 * spacing, bin / 2));
    const below = this.level(bin - reach, bin - spacing + 1);
    const above = this.level(bin + spacing, bin + reach + 1);
    return this.power[bin] > ISOLATION * Math.max(below, above);
  }
}
