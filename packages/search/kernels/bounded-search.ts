import { endLimit } from "./bounded/batch";
import { openCost } from "./bounded/evaluate";
import { openSearch, solveBatch, solveBatchInFull } from "./bounded/search";
import { openLengthTerms, openSweep, rows } from "./bounded/sweep";
import { openTree } from "./bounded/tree";

export function setCost(results: usize, sums: usize, squares: usize, perRow: f64): void {
  openCost(results, sums, squares, perRow);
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
): void {
  openSweep(rowCount, minSize, entry, totals, starts, penalty, resolution);
}

export function setBounds(table: usize, length: i32, piece: i32, slack: f64, leastCost: f64): void {
  openTree(table, length, piece);
  openSearch(slack, leastCost);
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
