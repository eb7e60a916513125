import type { Matrix } from "@breakline/core-linalg";
import { dot } from "@breakline/core-linalg/internal";
import { logSumExp, RunningMoments } from "@breakline/core-stats/internal";
import type { Blocks, Component, KernelSpace } from "./space.js";

const STARTING_VARIANCE = 0.01;
const ADAM = { rate: 0.05, momentum: 0.9, scaling: 0.999, floor: 1e-8 };

/** The weights with which a regime is drawn to each block, and pushed away from itself. */
export interface Pull {
  readonly blockWeights: Float64Array;
  readonly selfWeight: number;
}

/** The distribution of one regime. It is a device for matching embeddings, not a density estimate. */
export class Mixture {
  /** For each component: its means, the logs of its sds, and the logit of its weight. */
  readonly parameters: Float64Array;
  private readonly columns: number;
  private readonly stride: number;
  private readonly momenta: Float64Array;
  private readonly magnitudes: Float64Array;
  private steps = 0;

  /** Starts at the moments of the rows `[start, end)`, with several components spread about them. */
  constructor({ data, columns }: Matrix, start: number, end: number, components: number) {
    this.columns = columns;
    this.stride = 2 * columns + 1;
    this.parameters = new Float64Array(components * this.stride);
    this.momenta = this.parameters.slice();
    this.magnitudes = this.parameters.slice();
    for (let d = 0; d < columns; d++) {
      const moments = new RunningMoments();
      for (let row = start; row < end; row++) moments.add(data[row * columns + d]);
      const sd = Math.sqrt(moments.squares / moments.count + STARTING_VARIANCE);
      for (let c = 0; c < components; c++) {
        this.parameters[c * this.stride + d] =
          moments.mean + (sd * (2 * c + 1 - components)) / components;
        this.parameters[c * this.stride + columns + d] = Math.log(sd / Math.sqrt(components));
      }
    }
  }

  components(): (Component & { readonly weight: number })[] {
    const { parameters, stride, columns } = this;
    const logits = parameters.filter((_, i) => i % stride === stride - 1);
    const normaliser = logSumExp(logits);
    return Array.from(logits, (logit, c) => {
      const own = parameters.subarray(c * stride, c * stride + 2 * columns);
      const variances = own.slice(columns).map((logSd) => Math.exp(2 * logSd));
      return { weight: Math.exp(logit - normaliser), means: own.slice(0, columns), variances };
    });
  }

  /** The weighted sum over the components of a list that each gives. */
  average(valuesOf: (component: Component) => Float64Array): Float64Array {
    return this.components()
      .map((component) => valuesOf(component).map((value) => component.weight * value))
      .reduce((total, values) => total.map((value, i) => value + values[i]));
  }

  /** The squared length of its embedding. */
  selfSimilarity(space: KernelSpace): number {
    const all = this.components();
    const overlaps = all.flatMap((a) => all.map((b) => a.weight * b.weight * space.overlap(a, b)));
    return overlaps.reduce((a, b) => a + b);
  }

  /** The sum of each component's divergence from a standard normal. */
  divergence(): number {
    let total = 0;
    for (const { means, variances } of this.components()) {
      total += dot(means, means) + variances.reduce((sum, v) => sum + v - 1 - Math.log(v), 0);
    }
    return total / 2;
  }

  /** The gradient of the expected score less the divergence. */
  gradient(space: KernelSpace, blocks: Blocks, { blockWeights, selfWeight }: Pull): Float64Array {
    const { stride, columns } = this;
    const gradient = new Float64Array(this.parameters.length);
    const all = this.components();
    const gains = all.map((own, c) => {
      const values = gradient.subarray(c * stride);
      let gain = blocks.attraction(own, blockWeights, { values, scale: own.weight });
      for (const other of all) {
        const push = selfWeight * other.weight;
        gain -= push * space.overlap(own, other, { values, scale: -push * own.weight });
      }
      for (let d = 0; d < columns; d++) {
        values[d] -= own.means[d];
        values[columns + d] += 1 - own.variances[d];
      }
      return gain;
    });
    const meanGain = all.reduce((sum, { weight }, c) => sum + weight * gains[c], 0);
    all.forEach(
      ({ weight }, c) => (gradient[(c + 1) * stride - 1] = weight * (gains[c] - meanGain)),
    );
    return gradient;
  }

  /** One step of Adam (Kingma and Ba), uphill. */
  climb(gradient: Float64Array): void {
    const { parameters, momenta, magnitudes } = this;
    this.steps++;
    gradient.forEach((slope, i) => {
      momenta[i] += (1 - ADAM.momentum) * (slope - momenta[i]);
      magnitudes[i] += (1 - ADAM.scaling) * (slope * slope - magnitudes[i]);
      const direction = momenta[i] / (1 - ADAM.momentum ** this.steps);
      const size = Math.sqrt(magnitudes[i] / (1 - ADAM.scaling ** this.steps));
      parameters[i] += (ADAM.rate * direction) / (size + ADAM.floor);
    });
  }
}
