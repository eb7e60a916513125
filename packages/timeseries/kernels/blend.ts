// Small networks, one for each regime, whose predictions are blended by sigmoids of the position.
// A layer holds a row of weights for each input and then its biases; widths are multiples of 4.
import { dotSingles, read, single, write } from "kernel-math";
import { affine, backward } from "./parts/layers";

const FIRST_DECAY: f64 = 0.9;
const SECOND_DECAY: f64 = 0.999;
const EPSILON: f64 = 1e-8;
/** Keeps the moments of dead units above the subnormal range, where arithmetic is very slow. */
const TRACE: f32 = 1e-15;

let inputs: usize = 0;
let inputCount: i32 = 0;
let inputStride: i32 = 0;
let targets: usize = 0;
let outputCount: i32 = 0;
let outputWidth: i32 = 0;
let positions: usize = 0;
let isLogistic: bool = false;

let units: i32 = 0;
let regimes: i32 = 0;
let netSize: i32 = 0;
let isShared: bool = false;
/** The weights, their gradient and Adam's two moments, one after another. The same for the locations. */
let weights: usize = 0;
let locations: usize = 0;
/** For each net its activations, then the error, its scaled copy and two layers' deltas. */
let scratch: usize = 0;
/** The sigmoids of the row in hand. */
let gates: usize = 0;

let sharpness: f64 = 0;
let dropBelow: i32 = 0;
let skipBelow: f64 = 0;
let state: u32 = 1;
let weightSteps: i32 = 0;
let locationSteps: i32 = 0;

export function setData(
  inputValues: usize,
  count: i32,
  stride: i32,
  targetValues: usize,
  outputs: i32,
  rowPositions: usize,
  logistic: i32,
): void {
  inputs = inputValues;
  inputCount = count;
  inputStride = stride;
  targets = targetValues;
  outputCount = outputs;
  outputWidth = (outputs + 3) & ~3;
  positions = rowPositions;
  isLogistic = logistic != 0;
}

export function setModel(
  hiddenUnits: i32,
  regimeCount: i32,
  size: i32,
  shared: i32,
  weightValues: usize,
  locationValues: usize,
  spare: usize,
  gateValues: usize,
): void {
  units = hiddenUnits;
  regimes = regimeCount;
  netSize = size;
  isShared = shared != 0;
  weights = weightValues;
  locations = locationValues;
  scratch = spare;
  gates = gateValues;
}

/** A unit is dropped with probability `dropped` / 256, and a net is skipped below the weight `least`. */
export function setTraining(slope: f64, dropped: i32, least: f64, seed: u32): void {
  sharpness = slope;
  dropBelow = dropped;
  skipBelow = least;
  state = seed | 1;
  weightSteps = 0;
  locationSteps = 0;
}

function nextBits(): u32 {
  state ^= state << 13;
  state ^= state >> 17;
  state ^= state << 5;
  return state;
}

function layerOf(net: i32, depth: i32): usize {
  if (depth == 0) return single(weights, isShared ? 0 : net * netSize);
  return single(weights, net * netSize + (inputCount + 1 + (depth - 1) * (units + 1)) * units);
}

function activationOf(net: i32, depth: i32): usize {
  return single(scratch, net * (2 * units + outputWidth) + depth * units);
}

function keptScale(dropped: i32): f32 {
  const kept = 256 - dropped;
  return <f32>256 / <f32>kept;
}

/** ReLU and inverted dropout, with one random byte for each unit. */
function activate(values: usize, dropped: i32): void {
  const scale = f32x4.splat(keptScale(dropped));
  for (let i = 0; i < units; i += 4) {
    const bytes = i32x4.extend_low_i16x8_u(i16x8.extend_low_i8x16_u(i32x4.splat(nextBits())));
    const active = f32x4.mul(f32x4.pmax(f32x4.splat(0), v128.load(single(values, i))), scale);
    v128.store(single(values, i), v128.and(active, i32x4.ge_s(bytes, i32x4.splat(dropped))));
  }
}

function predict(net: i32, row: i32, dropped: i32): usize {
  let source = single(inputs, row * inputStride);
  const depths = units > 0 ? 2 : 0;
  for (let depth = 0; depth < depths; depth++) {
    const out = activationOf(net, depth);
    affine(layerOf(net, depth), source, depth == 0 ? inputCount : units, units, out);
    activate(out, dropped);
    source = out;
  }
  const output = activationOf(net, 2);
  affine(layerOf(net, depths), source, units > 0 ? units : inputCount, outputWidth, output);
  return output;
}

/** Turns a prediction into `scale` times the slope of its loss, and returns the loss. */
function score(prediction: usize, row: i32, scale: f64): f64 {
  let loss: f64 = 0;
  for (let i = 0; i < outputCount; i++) {
    const value = <f64>load<f32>(single(prediction, i));
    const target = <f64>load<f32>(single(targets, row * outputCount + i));
    let slope = 2 * (value - target);
    if (isLogistic) {
      const odds = Math.exp(-abs(value));
      slope = (value >= 0 ? 1 : odds) / (1 + odds) - target;
      loss += max(value, 0) - target * value + Math.log1p(odds);
    } else loss += (value - target) * (value - target);
    store<f32>(single(prediction, i), <f32>(scale * slope));
  }
  for (let i = outputCount; i < outputWidth; i++) store<f32>(single(prediction, i), 0);
  return loss;
}

function propagate(net: i32, row: i32, delta: usize): void {
  const shift = single(0, regimes * netSize);
  const source = single(inputs, row * inputStride);
  if (units == 0) {
    backward(layerOf(net, 0), shift, source, inputCount, outputWidth, delta, 0, 0);
    return;
  }
  const scale = keptScale(dropBelow);
  const second = single(delta, outputWidth);
  const first = single(second, units);
  backward(layerOf(net, 2), shift, activationOf(net, 1), units, outputWidth, delta, second, scale);
  backward(layerOf(net, 1), shift, activationOf(net, 0), units, units, second, first, scale);
  backward(layerOf(net, 0), shift, source, inputCount, units, first, 0, 0);
}

/** Adds `scale` times one row's gradient, equations 4.3 to 4.5, and returns its loss. */
export function accumulate(row: i32, scale: f64): f64 {
  const error = activationOf(regimes, 0);
  const delta = single(error, outputWidth);
  write(gates, 0, 1);
  write(gates, regimes, 0);
  for (let j = 1; j < regimes; j++) {
    const distance = sharpness * (read(positions, row) - read(locations, j - 1));
    write(gates, j, abs(distance) > 12 ? (distance > 0 ? 1 : 0) : 1 / (1 + Math.exp(-distance)));
  }
  for (let i = 0; i < outputWidth; i += 4) v128.store(single(error, i), f32x4.splat(0));
  for (let net = 0; net < regimes; net++) {
    const share = read(gates, net) - read(gates, net + 1);
    if (share < skipBelow) continue;
    const output = predict(net, row, dropBelow);
    for (let i = 0; i < outputWidth; i += 4) {
      const part = f32x4.mul(f32x4.splat(<f32>share), v128.load(single(output, i)));
      v128.store(single(error, i), f32x4.add(v128.load(single(error, i)), part));
    }
  }
  const loss = score(error, row, scale);
  let earlierPull: f64 = 0;
  for (let net = 0; net < regimes; net++) {
    const gate = read(gates, net);
    const share = gate - read(gates, net + 1);
    let pull: f64 = 0;
    if (share >= skipBelow) {
      pull = dotSingles(error, activationOf(net, 2), outputWidth);
      for (let i = 0; i < outputWidth; i += 4) {
        v128.store(
          single(delta, i),
          f32x4.mul(f32x4.splat(<f32>share), v128.load(single(error, i))),
        );
      }
      propagate(net, row, delta);
    }
    const slot = regimes + net - 1;
    if (net > 0)
      write(
        locations,
        slot,
        read(locations, slot) + sharpness * gate * (1 - gate) * (earlierPull - pull),
      );
    earlierPull = pull;
  }
  return loss;
}

function stepWeights(rate: f64): void {
  const bytes = single(0, regimes * netSize);
  weightSteps++;
  const root = Math.sqrt(1 - Math.pow(SECOND_DECAY, weightSteps));
  const pace = f32x4.splat(<f32>((rate * root) / (1 - Math.pow(FIRST_DECAY, weightSteps))));
  const epsilon = f32x4.splat(<f32>(EPSILON * root));
  for (let at = weights; at < weights + bytes; at += 16) {
    const slope = f32x4.add(v128.load(at + bytes), f32x4.splat(TRACE));
    const first = mix(v128.load(at + 2 * bytes), slope, FIRST_DECAY);
    const second = mix(v128.load(at + 3 * bytes), f32x4.mul(slope, slope), SECOND_DECAY);
    const step = f32x4.div(f32x4.mul(pace, first), f32x4.add(f32x4.sqrt(second), epsilon));
    v128.store(at, f32x4.sub(v128.load(at), step));
    v128.store(at + bytes, f32x4.splat(0));
    v128.store(at + 2 * bytes, first);
    v128.store(at + 3 * bytes, second);
  }
}

function mix(old: v128, fresh: v128, decay: f64): v128 {
  return f32x4.add(
    f32x4.mul(old, f32x4.splat(<f32>decay)),
    f32x4.mul(fresh, f32x4.splat(<f32>(1 - decay))),
  );
}

/** Afterwards the locations are in order, `gap` apart and between `lowest` and `highest`. */
function stepLocations(rate: f64, lowest: f64, highest: f64, gap: f64): void {
  locationSteps++;
  const firstDebias = 1 - Math.pow(FIRST_DECAY, locationSteps);
  const secondDebias = 1 - Math.pow(SECOND_DECAY, locationSteps);
  for (let j = 0, floor = lowest; j < regimes - 1; j++) {
    const slope = read(locations, regimes + j);
    const first = FIRST_DECAY * read(locations, 2 * regimes + j) + (1 - FIRST_DECAY) * slope;
    const second =
      SECOND_DECAY * read(locations, 3 * regimes + j) + (1 - SECOND_DECAY) * slope * slope;
    const step = (rate * first) / firstDebias / (Math.sqrt(second / secondDebias) + EPSILON);
    const ceiling = highest - gap * <f64>(regimes - 2 - j);
    write(locations, j, max(floor, min(ceiling, read(locations, j) - step)));
    write(locations, 2 * regimes + j, first);
    write(locations, 3 * regimes + j, second);
    floor = read(locations, j) + gap;
  }
}

/** One pass of Adam over the `rows`, which it reshuffles. A `locationRate` of 0 holds the locations. */
export function epoch(
  rows: usize,
  count: i32,
  batchSize: i32,
  rate: f64,
  locationRate: f64,
  lowest: f64,
  highest: f64,
  gap: f64,
): void {
  for (let first = 0; first < count; first += batchSize) {
    const limit = min(count, first + batchSize);
    for (let i = first; i < limit; i++) {
      const other = single(rows, i + <i32>((<u64>nextBits() * <u64>(count - i)) >> 32));
      const row = load<i32>(other);
      store<i32>(other, load<i32>(single(rows, i)));
      store<i32>(single(rows, i), row);
      accumulate(row, 1 / <f64>((limit - first) * outputCount));
    }
    stepWeights(rate);
    if (locationRate > 0 && regimes > 1) stepLocations(locationRate, lowest, highest, gap);
    for (let j = 0; j < regimes; j++) write(locations, regimes + j, 0);
  }
}

/** Every row's loss under one net alone, with no dropout. */
export function rowLosses(net: i32, count: i32, out: usize): void {
  for (let row = 0; row < count; row++) write(out, row, score(predict(net, row, 0), row, 0));
}
