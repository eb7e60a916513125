import type { Matrix } from "@breakline/core-linalg";
import { prefixSums, sum } from "@breakline/core-stats/internal";
import type { Blocks, Component, Gradient, KernelSpace } from "./space.js";

export function squaredDistance({ data, columns }: Matrix, first: number, second: number): number {
  let total = 0;
  for (let d = 0; d < columns; d++) {
    const difference = data[first * columns + d] - data[second * columns + d];
    total += difference * difference;
  }
  return total;
}

const ROWS_A_TICK = 256;

/** Time grows with the square of the rows, but no table of all pairs is ever held. */
export class ExactSpace implements KernelSpace {
  readonly rows: number;
  private readonly data: Matrix;
  private readonly squaredBandwidth: number;
  private readonly tick: () => void;

  constructor(data: Matrix, bandwidth: number, tick: () => void) {
    this.rows = data.rows;
    this.data = data;
    this.squaredBandwidth = bandwidth * bandwidth;
    this.tick = tick;
  }

  /** Sets `out[other]` to κ(row, other) for the rows from `start` up to `row`. */
  private kernelsBefore(row: number, start: number, out: Float64Array): void {
    if (row % ROWS_A_TICK === 0) this.tick();
    const factor = -0.5 / this.squaredBandwidth;
    for (let other = start; other < row; other++) {
      out[other] = Math.exp(factor * squaredDistance(this.data, row, other));
    }
  }

  blocks(edges: readonly number[]): Blocks {
    const size = edges.length;
    // Entry (i, j) sums the pairs of different rows from edge i to edge j, each pair once.
    const table = new Float64Array(size * size);
    const kernels = new Float64Array(this.rows);
    for (let j = 1; j < size; j++) {
      table.copyWithin(j * size, (j - 1) * size, j * size);
      for (let row = edges[j - 1]; row < edges[j]; row++) {
        this.kernelsBefore(row, 0, kernels);
        for (let i = j - 1, other = row - 1, total = 0; i >= 0; i--) {
          for (; other >= edges[i]; other--) total += kernels[other];
          table[j * size + i] += total;
        }
      }
    }
    return {
      edges,
      within: (i, j) => 2 * table[j * size + i] + edges[j] - edges[i],
      similarities: (component) => {
        const totals = prefixSums(this.similarities(component, 0, this.rows));
        return new Float64Array(size - 1).map((_, i) => totals[edges[i + 1]] - totals[edges[i]]);
      },
      attraction: (component, weights, gradient) => {
        let total = 0;
        for (let i = 0; i + 1 < size; i++) {
          if (weights[i] === 0) continue;
          const weighted = { values: gradient.values, scale: gradient.scale * weights[i] };
          total += weights[i] * sum(this.similarities(component, edges[i], edges[i + 1], weighted));
        }
        return total;
      },
    };
  }

  splitSums(start: number, end: number): { before: Float64Array; after: Float64Array } {
    const kernels = new Float64Array(end);
    const withEarlier = new Float64Array(end - start).fill(1);
    const withLater = withEarlier.slice();
    for (let row = start; row < end; row++) {
      this.kernelsBefore(row, start, kernels);
      for (let other = start; other < row; other++) {
        withEarlier[row - start] += 2 * kernels[other];
        withLater[other - start] += 2 * kernels[other];
      }
    }
    return { before: prefixSums(withEarlier), after: prefixSums(withLater.reverse()).reverse() };
  }

  similarities(
    component: Component,
    start: number,
    end: number,
    gradient?: Gradient,
  ): Float64Array {
    return this.expectations(component, component.variances, this.data.data, start, end, gradient);
  }

  overlap(first: Component, second: Component, gradient?: Gradient): number {
    const spreads = first.variances.map((variance, d) => variance + second.variances[d]);
    return this.expectations(first, spreads, second.means, 0, 1, gradient)[0];
  }

  /** E κ between each of the points and the component's mean, blurred by normal noise of `spreads`. */
  private expectations(
    { means, variances }: Component,
    spreads: Float64Array,
    points: Float64Array,
    start: number,
    end: number,
    gradient?: Gradient,
  ): Float64Array {
    const { squaredBandwidth } = this;
    const size = means.length;
    let height = 1;
    for (let d = 0; d < size; d++) height /= Math.sqrt(1 + spreads[d] / squaredBandwidth);
    const values = new Float64Array(end - start);
    for (let row = start; row < end; row++) {
      let exponent = 0;
      for (let d = 0; d < size; d++) {
        exponent += (points[row * size + d] - means[d]) ** 2 / (squaredBandwidth + spreads[d]);
      }
      const value = (values[row - start] = height * Math.exp(-0.5 * exponent));
      for (let d = 0; gradient && d < size; d++) {
        const width = squaredBandwidth + spreads[d];
        const slope = (points[row * size + d] - means[d]) / width;
        gradient.values[d] += gradient.scale * value * slope;
        gradient.values[size + d] +=
          gradient.scale * value * variances[d] * (slope * slope - 1 / width);
      }
    }
    return values;
  }
}
