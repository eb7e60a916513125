import type { Matrix } from "@breakline/core-linalg";
import { dot, multiplyTransposed, multiplyVector, rowOf } from "@breakline/core-linalg/internal";
import { rowRange, zeros } from "@breakline/core-linalg/internal";
import type { Random } from "@breakline/core-stats";
import type { Blocks, Component, Gradient, KernelSpace } from "./space.js";

const ROWS_A_BATCH = 2048;

/**
 * Random Fourier features: a cosine and a sine at each frequency. Distributions are embedded by
 * their exact expectations of the same features, so that every squared distance is a true one.
 */
export class FeatureSpace implements KernelSpace {
  readonly rows: number;
  private readonly frequencies: Matrix;
  private readonly width: number;
  /** One row of features for each row of the data. */
  private readonly features: Float32Array;
  private readonly tick: () => void;

  constructor(data: Matrix, bandwidth: number, features: number, random: Random, tick: () => void) {
    const count = Math.ceil(features / 2);
    const draws = random.normals(count * data.columns).map((draw) => draw / bandwidth);
    this.rows = data.rows;
    this.frequencies = { rows: count, columns: data.columns, data: draws };
    this.width = 2 * count;
    this.features = new Float32Array(data.rows * this.width);
    this.tick = tick;
    const scale = 1 / Math.sqrt(count);
    for (let start = 0; start < data.rows; start += ROWS_A_BATCH) {
      tick();
      const batch = rowRange(data, start, Math.min(data.rows, start + ROWS_A_BATCH));
      const angles = multiplyTransposed(batch, this.frequencies).data;
      for (let i = 0, at = start * this.width; i < angles.length; i++) {
        this.features[at++] = scale * Math.cos(angles[i]);
        this.features[at++] = scale * Math.sin(angles[i]);
      }
    }
  }

  private embed({ means, variances }: Component): Float64Array {
    const { frequencies } = this;
    const embedding = new Float64Array(this.width);
    for (let f = 0; f < frequencies.rows; f++) {
      let [angle, damping] = [0, 0];
      for (let d = 0; d < means.length; d++) {
        const frequency = frequencies.data[f * means.length + d];
        angle += frequency * means[d];
        damping += frequency * frequency * variances[d];
      }
      const size = Math.exp(-0.5 * damping) / Math.sqrt(frequencies.rows);
      embedding[2 * f] = size * Math.cos(angle);
      embedding[2 * f + 1] = size * Math.sin(angle);
    }
    return embedding;
  }

  /** The product of a component's embedding with `target`. */
  private alignment(component: Component, target: Float64Array, gradient?: Gradient): number {
    const embedding = this.embed(component);
    const size = component.means.length;
    for (let f = 0; gradient && f < this.frequencies.rows; f++) {
      const [cos, sin] = [embedding[2 * f], embedding[2 * f + 1]];
      const along = gradient.scale * (cos * target[2 * f] + sin * target[2 * f + 1]);
      const across = gradient.scale * (cos * target[2 * f + 1] - sin * target[2 * f]);
      for (let d = 0; d < size; d++) {
        const frequency = this.frequencies.data[f * size + d];
        gradient.values[d] += across * frequency;
        gradient.values[size + d] -= along * frequency * frequency * component.variances[d];
      }
    }
    return dot(embedding, target);
  }

  /** Adds a row's features to `sums`, and returns the squared length of those. */
  private accumulate(sums: Float64Array, row: number): number {
    const { features, width } = this;
    let squares = 0;
    for (let f = 0; f < width; f++) {
      const sum = (sums[f] += features[row * width + f]);
      squares += sum * sum;
    }
    return squares;
  }

  blocks(edges: readonly number[]): Blocks {
    const size = edges.length;
    const upTo = zeros(size, this.width);
    const running = new Float64Array(this.width);
    for (let i = 1; i < size; i++) {
      for (let row = edges[i - 1]; row < edges[i]; row++) this.accumulate(running, row);
      rowOf(upTo, i).set(running);
    }
    const products = multiplyTransposed(upTo, upTo).data;
    return {
      edges,
      within: (i, j) =>
        products[j * size + j] - 2 * products[j * size + i] + products[i * size + i],
      similarities: (component) => {
        const totals = multiplyVector(upTo, this.embed(component));
        return totals.slice(1).map((total, i) => total - totals[i]);
      },
      attraction: (component, weights, gradient) => {
        const target = new Float64Array(this.width);
        weights.forEach((weight, i) => {
          for (let f = 0, at = i * this.width; weight > 0 && f < this.width; f++, at++) {
            target[f] += weight * (upTo.data[at + this.width] - upTo.data[at]);
          }
        });
        return this.alignment(component, target, gradient);
      },
    };
  }

  splitSums(start: number, end: number): { before: Float64Array; after: Float64Array } {
    this.tick();
    const length = end - start;
    const [before, after] = [new Float64Array(length + 1), new Float64Array(length + 1)];
    const [head, tail] = [new Float64Array(this.width), new Float64Array(this.width)];
    for (let i = 0; i < length; i++) {
      before[i + 1] = this.accumulate(head, start + i);
      after[length - 1 - i] = this.accumulate(tail, end - 1 - i);
    }
    return { before, after };
  }

  similarities(component: Component, start: number, end: number): Float64Array {
    const { features, width } = this;
    const embedding = this.embed(component);
    return new Float64Array(end - start).map((_, i) => {
      let product = 0;
      for (let f = 0; f < width; f++) product += embedding[f] * features[(start + i) * width + f];
      return product;
    });
  }

  overlap(first: Component, second: Component, gradient?: Gradient): number {
    return this.alignment(first, this.embed(second), gradient);
  }
}
