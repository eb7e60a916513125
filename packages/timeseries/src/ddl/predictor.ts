import { invalidInput } from "@breakline/core";
import { dot } from "@breakline/core-linalg/internal";
import type { Scaled } from "../shared/lagged.js";
import type { Layer } from "./networks.js";

/** The layers with the scaling of the inputs and the targets folded in. */
export function inUserUnits(layers: readonly Layer[], sources: Scaled, targets: Scaled): Layer[] {
  const width = sources.scales.length;
  const [first] = layers;
  const origins = first.weights[0].map(
    (_, k) => sources.centres[k % width] / sources.scales[k % width],
  );
  const centred = layers.with(0, {
    ...first,
    biases: first.biases.map((bias, i) => bias - dot(first.weights[i], origins)),
  });
  return centred.map(({ weights, biases }, depth) => {
    const isLast = depth === layers.length - 1;
    const unitOf = (output: number, input: number): number =>
      (isLast ? targets.scales[output] : 1) / (depth === 0 ? sources.scales[input % width] : 1);
    return {
      weights: weights.map((row, i) => row.map((weight, k) => weight * unitOf(i, k))),
      biases: isLast
        ? biases.map((bias, i) => targets.centres[i] + targets.scales[i] * bias)
        : biases,
    };
  });
}

/**
 * What one regime of ddl predicts from inputs in the order of `details.inputs`; log odds under the
 * logistic family.
 *
 * @example
 * predictRegime([{ weights: [[2]], biases: [1] }], [3]); // => [ 7 ]
 */
export function predictRegime(layers: readonly Layer[], inputs: ArrayLike<number>): number[] {
  const wanted = layers[0].weights[0].length;
  if (inputs.length !== wanted)
    throw invalidInput(`The rule takes ${wanted} inputs, but got ${inputs.length}.`);
  return layers.reduce(
    (values, { weights, biases }, depth) =>
      biases.map((bias, i) =>
        Math.max(depth < layers.length - 1 ? 0 : -Infinity, bias + dot(weights[i], values)),
      ),
    Array.from(inputs),
  );
}
