import { defineKernel } from "@breakline/core-linalg/internal";
import type { Random } from "@breakline/core-stats";
import { binary, type Functions } from "../generated/blend.js";
import { inputCount, type Examples } from "./examples.js";

const kernel = /* @__PURE__ */ defineKernel<Functions>(binary);

export interface Architecture {
  readonly units: number;
  readonly sharedLayer: boolean;
  readonly isLogistic: boolean;
  readonly dropout: number;
  readonly sharpness: number;
  /** A net whose weight in a row is below this is not run. */
  readonly leastWeight: number;
}

/** Outputs are the `biases` plus each row of `weights` times the inputs. All layers but the last are then cut off at 0. */
export type Layer = { readonly weights: number[][]; readonly biases: number[] };

interface Shape {
  readonly offset: number;
  readonly inputs: number;
  readonly outputs: number;
  /** The outputs, padded to whole vectors. */
  readonly width: number;
}

function shapesOf(sizes: readonly number[]): Shape[] {
  let size = 0;
  return sizes.slice(1).map((outputs, k) => {
    const shape = { offset: size, inputs: sizes[k], outputs, width: 4 * Math.ceil(outputs / 4) };
    size += (shape.inputs + 1) * shape.width;
    return shape;
  });
}

function interleave(columns: readonly Float64Array[], out: Float32Array): void {
  columns.forEach((values, j) =>
    values.forEach((value, row) => (out[row * columns.length + j] = value)),
  );
}

/** A network for each regime and the locations between them, in kernel memory. */
export class Networks {
  readonly functions: Functions;
  /** The values, then their gradient and Adam's two moments, each a quarter of the length. */
  readonly weights: Float32Array;
  readonly locations: Float64Array;
  /** The examples to train on. Each epoch reshuffles them. */
  readonly rows: Int32Array;
  readonly regimes: number;
  readonly release: () => void;

  private readonly shapes: readonly Shape[];
  private readonly netSize: number;
  private readonly isShared: boolean;
  private readonly losses: Float64Array;

  constructor(
    examples: Examples,
    rows: Int32Array,
    locations: readonly number[],
    settings: Architecture,
    random: Random,
  ) {
    const { sources, lags, targets, positions } = examples;
    const { units, sharpness, dropout, leastWeight } = settings;
    const count = inputCount(examples);
    this.regimes = locations.length + 1;
    this.isShared = settings.sharedLayer;
    this.shapes = shapesOf([count, ...(units > 0 ? [units, units] : []), targets.length]);
    const last = this.shapes[this.shapes.length - 1];
    this.netSize = last.offset + (last.inputs + 1) * last.width;
    const { functions, buffers, release } = kernel.open({
      inputs: [Float32Array, (positions.length + lags) * sources.length],
      targets: [Float32Array, positions.length * targets.length],
      positions: [Float64Array, positions.length],
      rows: [Int32Array, rows.length],
      weights: [Float32Array, 4 * this.regimes * this.netSize],
      locations: [Float64Array, 4 * this.regimes],
      scratch: [Float32Array, (this.regimes + 2) * (2 * units + last.width)],
      gates: [Float64Array, this.regimes + 1],
      losses: [Float64Array, positions.length],
    });
    this.functions = functions;
    this.release = release;
    this.weights = buffers.weights;
    this.locations = buffers.locations;
    this.rows = buffers.rows;
    this.losses = buffers.losses;
    // Stored row by row, the lags of an example are one stretch of the series itself.
    interleave(sources, buffers.inputs);
    interleave(targets, buffers.targets);
    buffers.positions.set(positions);
    this.rows.set(rows);
    this.locations.set(locations);
    const at = (name: keyof typeof buffers): number => buffers[name].byteOffset;
    functions.setData(
      at("inputs"),
      count,
      sources.length,
      at("targets"),
      targets.length,
      at("positions"),
      +settings.isLogistic,
    );
    functions.setModel(
      units,
      this.regimes,
      this.netSize,
      +this.isShared,
      at("weights"),
      at("locations"),
      at("scratch"),
      at("gates"),
    );
    functions.setTraining(sharpness, Math.round(256 * dropout), leastWeight, random.bits());
    this.initialise(random);
  }

  /** Each example's loss under each regime's network alone. */
  rowLosses(): Float64Array[] {
    return Array.from({ length: this.regimes }, (_, net) => {
      this.functions.rowLosses(net, this.losses.length, this.losses.byteOffset);
      return this.losses.slice();
    });
  }

  layersOf(net: number): Layer[] {
    return this.shapes.map(({ offset, inputs, outputs, width }, depth) => {
      const first = offset + (depth === 0 && this.isShared ? 0 : net * this.netSize);
      const rowOf = (input: number): number[] =>
        Array.from(this.weights.subarray(first + input * width, first + input * width + outputs));
      const byInput = Array.from({ length: inputs }, (_, input) => rowOf(input));
      const biases = rowOf(inputs);
      return { weights: biases.map((_, output) => byInput.map((row) => row[output])), biases };
    });
  }

  private initialise(random: Random): void {
    for (let net = 0; net < this.regimes; net++) {
      for (const { offset, inputs, width } of this.shapes) {
        const first = net * this.netSize + offset;
        for (let cell = first; cell < first + (inputs + 1) * width; cell++)
          this.weights[cell] = (2 * random.uniform() - 1) / Math.sqrt(Math.max(1, inputs));
      }
    }
  }
}
