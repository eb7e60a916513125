import type { Task } from "@breakline/core";
import { createRandom, type Random } from "@breakline/core-stats";
import { selectRows, type BreakRule } from "@breakline/solvers/internal";
import { asRegression, type Examples } from "./examples.js";
import { linearStart } from "./linear-start.js";
import { Networks, type Architecture, type Layer } from "./networks.js";
import { polish, type Polished } from "./polish.js";

export interface Training extends Omit<Architecture, "sharpness" | "leastWeight"> {
  readonly examples: Examples;
  /** The examples to train on, by rising position. */
  readonly order: Int32Array;
  readonly changes: number;
  readonly minSize: number;
  readonly epochs: number;
  readonly batchSize: number;
  readonly learningRate: number;
  readonly locationRate: number;
  readonly sharpness?: number;
  readonly starts: number;
}

export interface Trained extends Polished {
  /** Where the gradient left the locations, in the unit interval. */
  readonly locations: readonly number[];
  /** For each regime, the loss of every example, trained on or not. */
  readonly losses: readonly Float64Array[];
  readonly layers: readonly Layer[][];
}

const LEAST_WEIGHT = 1e-3;
/** The shares of the epochs for which locations are held, and after which starts are compared. */
const [FROZEN_SHARE, TRIAL_SHARE] = [0.1, 0.2];

export function sharpnessFor({
  sharpness,
  changes,
}: Pick<Training, "sharpness" | "changes">): number {
  return sharpness ?? Math.max(50, 10 * (changes + 1));
}

/** Halfway between the examples on either side of a place in the order. */
export function locationOf({ examples: { positions }, order }: Training, place: number): number {
  return (positions[order[place - 1]] + positions[order[place]]) / 2;
}

function breakRule({ examples: { positions }, order }: Training): BreakRule {
  return (place) => positions[order[place]] !== positions[order[place - 1]];
}

/** Evenly spaced places for the first, and random ones after that. */
function otherStart(
  { order, changes, minSize }: Training,
  index: number,
  random: Random,
): number[] {
  const slack = order.length - (changes + 1) * minSize;
  return Array.from({ length: changes }, (_, k) =>
    index === 0 ? (k + 1) / (changes + 1) : random.uniform(),
  )
    .sort((a, b) => a - b)
    .map((share, k) => Math.floor(share * slack) + (k + 1) * minSize);
}

function runEpochs(
  training: Training,
  networks: Networks,
  [from, to]: readonly [number, number],
  progress: () => void,
): void {
  const { order, minSize, changes, epochs, batchSize, learningRate, locationRate } = training;
  const [lowest, highest] =
    changes > 0
      ? [minSize, order.length - minSize].map((place) => locationOf(training, place))
      : [0, 1];
  const gap = Math.min(minSize / order.length, (highest - lowest) / Math.max(1, changes - 1));
  for (let epoch = from; epoch < to; epoch++) {
    progress();
    const rate = epoch < FROZEN_SHARE * epochs ? 0 : locationRate;
    networks.functions.epoch(
      networks.rows.byteOffset,
      order.length,
      batchSize,
      learningRate,
      rate,
      lowest,
      highest,
      gap,
    );
  }
}

function readOut(training: Training, networks: Networks): Trained {
  const losses = networks.rowLosses();
  return {
    ...polish(losses, training.order, training.minSize, breakRule(training)),
    losses,
    locations: Array.from(networks.locations.subarray(0, training.changes)),
    layers: losses.map((_, net) => networks.layersOf(net)),
  };
}

/** Tries every start briefly, and finishes the best and the linear one. Undefined where the changes do not fit. */
export const train: Task<Training, Trained | undefined> = {
  id: "ddl-train",
  run(training, { seed, progress }) {
    const { examples, order, changes, minSize, epochs } = training;
    const random = createRandom(seed);
    const limits = { minSize, canBreak: breakRule(training), progress: () => progress(0) };
    const linear = linearStart(selectRows(asRegression(examples), order), changes, limits);
    if (!linear) return undefined;
    const others = Array.from({ length: changes > 0 ? training.starts - 1 : 0 }, (_, k) =>
      otherStart(training, k, random),
    );
    const settings = { ...training, sharpness: sharpnessFor(training), leastWeight: LEAST_WEIGHT };
    const trial = Math.ceil(TRIAL_SHARE * epochs);
    let done = 0;
    const report = (): void => progress(done++ / (2 * epochs + others.length * trial));

    const tried = [linear, ...others].map((places) => {
      const locations = places.map((place) => locationOf(training, place));
      const networks = new Networks(examples, order, locations, settings, random);
      runEpochs(training, networks, [0, trial], report);
      return { networks, loss: readOut(training, networks).loss };
    });
    const leader = tried.reduce((best, each) => (each.loss < best.loss ? each : best));
    const finished = [...new Set([tried[0], leader])].map(({ networks }) => {
      runEpochs(training, networks, [trial, epochs], report);
      return readOut(training, networks);
    });
    for (const { networks } of tried) networks.release();
    return finished.reduce((best, each) => (each.loss < best.loss ? each : best));
  },
};
