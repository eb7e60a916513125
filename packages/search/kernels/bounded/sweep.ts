// The problem and the tables of one sweep; src/optimal/sweep.ts says what they mean.
import { at } from "kernel-math";

export let rows = 0;
export let minSize = 1;
export let entry: usize = 0;
export let totals: usize = 0;
export let starts: usize = 0;
export let penalty: f64 = 0;
export let resolution: f64 = 0;
/** By how much splitting may raise a cost. */
export let slack: f64 = 0;

let lengthTable: usize = 0;
let lengthMask = 0;

export function openSweep(
  rowCount: i32,
  leastSize: i32,
  entryTable: usize,
  totalTable: usize,
  startTable: usize,
  changePenalty: f64,
  tieResolution: f64,
  costSlack: f64,
): void {
  rows = rowCount;
  minSize = leastSize;
  entry = entryTable;
  totals = totalTable;
  starts = startTable;
  penalty = changePenalty;
  resolution = tieResolution;
  slack = costSlack;
}

/** Without length terms, a batch's worth of zeros stands for every length. */
export function openLengthTerms(table: usize, isWhole: bool): void {
  lengthTable = table;
  lengthMask = isWhole ? -1 : 0;
}

/** The length terms from `length` on. */
export function lengthTerms(length: i32): usize {
  return at(lengthTable, length & lengthMask);
}
