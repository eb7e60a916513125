// The costs that are functions of running sums. A segment enters through its size, the total of its
// values and, for the first two formulas, the total of their squares. Each step is a short loop of
// its own over a few segments, since one long loop would not keep its values in registers.
import { addPair, at, logPair, readPair } from "kernel-math";
import { ONE, takeLogarithms } from "./logarithm";
import { MOST_SEGMENTS, segmentSizes, segmentSquares, segmentTotals } from "./running-sums";

/** In the order of `FORMULAS` in src/optimal/bounded-sweep.ts. */
export const HOST = 0;
export const SQUARED_ERROR = 1;
export const MEAN_VARIANCE = 2;
export const SCALE = 3;
export const POISSON = 4;
export const BINOMIAL = 5;
export const NEGATIVE_BINOMIAL = 6;

const LOGARITHMS = memory.data(MOST_SEGMENTS * 8, 16);
const PAIR = memory.data(16, 16);

export let formula = HOST;
let weight: f64 = 1;
let perRow: f64 = 0;
let dispersion: f64 = 0;

export function openFormula(kind: i32, factor: f64, rowCost: f64, excessVariance: f64): void {
  formula = kind;
  weight = factor;
  perRow = rowCost;
  dispersion = excessVariance;
}

export function squaredError(squares: v128, totals: v128, sizes: v128): v128 {
  return f64x2.sub(squares, f64x2.div(f64x2.mul(totals, totals), sizes));
}

function setSquaredErrors(out: usize, count: i32): void {
  for (let i = 0; i < count; i += 2) {
    const totals = readPair(segmentTotals, i);
    const sizes = readPair(segmentSizes, i);
    v128.store(at(out, i), squaredError(readPair(segmentSquares, i), totals, sizes));
  }
}

/** weight · size · (g(mean) + perRow), where g(v) is ln v from 1 on, and v − 1 below. */
function setScaleCosts(out: usize, totals: usize, count: i32): void {
  const one = v128.load64_splat(ONE);
  for (let i = 0; i < count; i += 2) {
    const means = f64x2.div(readPair(totals, i), readPair(segmentSizes, i));
    v128.store(at(LOGARITHMS, i), f64x2.pmax(means, one));
    v128.store(at(out, i), f64x2.pmin(means, one));
  }
  takeLogarithms(LOGARITHMS, count);
  const weights = f64x2.splat(weight);
  const added = f64x2.splat(perRow - 1);
  for (let i = 0; i < count; i += 2) {
    const each = f64x2.add(readPair(LOGARITHMS, i), f64x2.add(readPair(out, i), added));
    v128.store(at(out, i), f64x2.mul(f64x2.mul(readPair(segmentSizes, i), weights), each));
  }
}

/** −2 · total · ln(total / size). The table gives 0 a finite logarithm, so that total costs 0. */
function setCountCosts(out: usize, count: i32): void {
  for (let i = 0; i < count; i += 2) {
    v128.store(at(LOGARITHMS, i), f64x2.div(readPair(segmentTotals, i), readPair(segmentSizes, i)));
  }
  takeLogarithms(LOGARITHMS, count);
  for (let i = 0; i < count; i += 2) {
    const half = f64x2.mul(readPair(segmentTotals, i), readPair(LOGARITHMS, i));
    v128.store(at(out, i), f64x2.neg(f64x2.add(half, half)));
  }
}

/** What a binomial adds to the Poisson cost. It uses up the segments' totals. */
function addFailureCosts(out: usize, count: i32): void {
  for (let i = 0; i < count; i += 2) {
    const failures = f64x2.sub(readPair(segmentSizes, i), readPair(segmentTotals, i));
    v128.store(at(segmentTotals, i), f64x2.abs(failures));
  }
  setCountCosts(segmentTotals, count);
  for (let i = 0; i < count; i += 2) addPair(at(out, i), readPair(segmentTotals, i));
}

/** What a negative binomial adds to it. */
function addMixingCosts(out: usize, count: i32): void {
  const one = v128.load64_splat(ONE);
  const shapePerRow = f64x2.splat(1 / dispersion);
  for (let i = 0; i < count; i += 2) {
    const totals = readPair(segmentTotals, i);
    const shapes = f64x2.mul(readPair(segmentSizes, i), shapePerRow);
    const excess = f64x2.div(totals, shapes);
    // ln(1 + excess), with the digits of a tiny excess that the sum drops.
    const sum = f64x2.add(one, excess);
    const dropped = f64x2.div(f64x2.sub(excess, f64x2.sub(sum, one)), sum);
    const logSum = f64x2.add(logPair(sum), dropped);
    const mixing = f64x2.sub(f64x2.mul(f64x2.add(totals, shapes), logSum), totals);
    addPair(at(out, i), f64x2.add(mixing, mixing));
  }
}

/** Writes the costs of the first `count` segments whose sums were gathered. */
export function applyFormula(out: usize, count: i32): void {
  if (formula <= MEAN_VARIANCE) setSquaredErrors(out, count);
  if (formula == MEAN_VARIANCE) setScaleCosts(out, out, count);
  if (formula == SCALE) setScaleCosts(out, segmentTotals, count);
  if (formula >= POISSON) setCountCosts(out, count);
  if (formula == BINOMIAL) addFailureCosts(out, count);
  if (formula == NEGATIVE_BINOMIAL) addMixingCosts(out, count);
}

/** The costs of two segments with these sums. */
export function costPair(squares: v128, totals: v128, sizes: v128): v128 {
  if (formula == SQUARED_ERROR) return squaredError(squares, totals, sizes);
  v128.store(segmentSquares, squares);
  v128.store(segmentTotals, totals);
  v128.store(segmentSizes, sizes);
  applyFormula(PAIR, 2);
  return v128.load(PAIR);
}

// The rest is for the costs with one parameter: the level, which is the total over the size.

export function hasOneParameter(): bool {
  return formula != HOST && formula != MEAN_VARIANCE;
}

/** Whether the formula holds for both totals, which need not be those of real segments. */
export function arePossible(totals: v128, sizes: v128): bool {
  if (formula < POISSON) return true;
  if (v128.any_true(f64x2.lt(totals, f64x2.splat(0)))) return false;
  return formula != BINOMIAL || i64x2.all_true(f64x2.le(totals, sizes));
}

function logarithm(value: f64): f64 {
  return f64x2.extract_lane(logPair(f64x2.splat(value)), 0);
}

/** The derivative of a segment's cost in its total. */
export function slopeAt(level: f64): f64 {
  if (formula == SQUARED_ERROR) return -2 * level;
  if (formula == SCALE) return weight / max(level, 1);
  if (formula == BINOMIAL) return -2 * logarithm(level / (1 - level));
  return -2 * logarithm(level / (1 + dispersion * level)) - 2;
}

/** The variance of a total of size 1. That of squared error is in the penalty. */
export function varianceAt(level: f64): f64 {
  if (formula == SQUARED_ERROR) return 1;
  if (formula == SCALE) return (2 * level * level) / weight;
  return level * (formula == BINOMIAL ? 1 - level : 1 + dispersion * level);
}
