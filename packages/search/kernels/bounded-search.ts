import { endLimit, openFloors } from "./bounded/batch";
import { openCosts } from "./bounded/evaluate";
import { openFormula } from "./bounded/formulas";
import { openRunningSums } from "./bounded/running-sums";
import { openSearch, solveBatch, solveBatchInFull } from "./bounded/search";
import { openLengthTerms, openSweep, rows } from "./bounded/sweep";
import { openTree } from "./bounded/tree";

export function setCost(
  results: usize,
  formula: i32,
  weight: f64,
  perRow: f64,
  dispersion: f64,
): void {
  openCosts(results);
  openFormula(formula, weight, perRow, dispersion);
}

export function setRunningSums(
  sums: usize,
  sumRests: usize,
  squares: usize,
  sizes: usize,
  sizeRests: usize,
): void {
  openRunningSums(sums, sumRests, squares, sizes, sizeRests);
}

export function setLengthTerms(table: usize, isWhole: i32): void {
  openLengthTerms(table, isWhole != 0);
}

export function setSweep(
  rowCount: i32,
  minSize: i32,
  entry: usize,
  totals: usize,
  starts: usize,
  penalty: f64,
  resolution: f64,
  slack: f64,
): void {
  openSweep(rowCount, minSize, entry, totals, starts, penalty, resolution, slack);
}

export function setBounds(table: usize, length: i32, piece: i32, leastCost: f64): void {
  openTree(table, length, piece);
  openFloors(leastCost);
  openSearch();
}

/** Solves whole batches of ends from `first` until `limit` is reached, and returns the next end. */
export function advance(first: i32, limit: i32, isBounded: i32): i32 {
  let next = first;
  for (; next < limit && next <= rows; next = endLimit) {
    if (isBounded) solveBatch(next);
    else solveBatchInFull(next);
  }
  return next;
}
