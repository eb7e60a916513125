// Grows classification trees for "is this row at or after the guess?" and credits their leaves to
// the rows that they did not sample. Nothing of a tree is kept.
let bins: usize = 0;
let rows: i32 = 0;
let width: i32 = 0;
let weights: usize = 0;
/** Entries are row × 256 + weight: the sampled rows first, then the others. */
let entries: usize = 0;
let spare: usize = 0;
let columns: usize = 0;
let sums: usize = 0;
let votes: usize = 0;

let firstLateEntry: u32 = 0;
let columnsTried: i32 = 0;
let state: u64 = 0;

/** For each bin, the weight of its early rows and of its late rows. Both are 0 between scans. */
const HISTOGRAM = memory.data(256 * 8, 16);
const OCCUPIED = memory.data(256, 16);

let bestGain: f64 = 0;
let bestColumn: usize = 0;
let bestCut: u32 = 0;
let bestWeight: i32 = 0;
let bestLate: i32 = 0;

/** `binned` is column-major, one byte a cell. */
export function bind(binned: usize, rowCount: i32, columnCount: i32, order: usize): void {
  bins = binned;
  rows = rowCount;
  width = columnCount;
  columns = order;
  for (let j = 0; j < columnCount; j++) store<i32>(order + (j << 2), j);
}

/** Each buffer has a cell for each row. */
export function bindBuffers(
  bootstrap: usize,
  list: usize,
  scratch: usize,
  totals: usize,
  counts: usize,
): void {
  weights = bootstrap;
  entries = list;
  spare = scratch;
  sums = totals;
  votes = counts;
}

/** A whole number below `count`, from SplitMix64. */
function draw(count: i32): i32 {
  state += 0x9e3779b97f4a7c15;
  let mixed = (state ^ (state >> 30)) * 0xbf58476d1ce4e5b9;
  mixed = (mixed ^ (mixed >> 27)) * 0x94d049bb133111eb;
  return <i32>(((mixed >> 32) * <u64>count) >> 32);
}

function fillHistogram(column: usize, from: usize, to: usize): void {
  const firstLate = firstLateEntry;
  for (let cell = from; cell < to; cell += 4) {
    const entry = load<u32>(cell);
    const bin: usize = load<u8>(column + (entry >> 8));
    const slot = (bin << 3) + ((<usize>(entry >= firstLate)) << 2);
    store<u32>(slot, load<u32>(slot, HISTOGRAM) + (entry & 255), HISTOGRAM);
    store<u8>(bin, 255, OCCUPIED);
  }
}

/** Tries each cut between occupied bins by the fall in Gini impurity, and clears the histogram. */
function scanHistogram(column: usize, weight: i32, late: i32): void {
  let gainToBeat = bestGain;
  let leftWeight = 0;
  let leftLate = 0;
  let previous: u32 = 0;
  for (let base: u32 = 0; base < 256; base += 32) {
    const low = i8x16.bitmask(v128.load(base, OCCUPIED));
    let mask: u32 = low | (i8x16.bitmask(v128.load(base, OCCUPIED + 16)) << 16);
    v128.store(base, i8x16.splat(0), OCCUPIED);
    v128.store(base, i8x16.splat(0), OCCUPIED + 16);
    for (; mask != 0; mask &= mask - 1) {
      const bin = base + ctz(mask);
      const imbalance = <f64>(<i64>leftLate * weight - <i64>late * leftWeight);
      const sizes = <f64>(<i64>leftWeight * (weight - leftWeight));
      if (imbalance * imbalance > gainToBeat * sizes) {
        gainToBeat = (imbalance * imbalance) / sizes;
        bestColumn = column;
        bestCut = (previous + bin) >> 1;
        bestWeight = leftWeight;
        bestLate = leftLate;
      }
      const ownLate = load<i32>(bin << 3, HISTOGRAM + 4);
      leftWeight += load<i32>(bin << 3, HISTOGRAM) + ownLate;
      leftLate += ownLate;
      store<u64>(bin << 3, 0, HISTOGRAM);
      previous = bin;
    }
  }
  bestGain = gainToBeat;
}

/** Tries columns in random order, beyond the usual number only while none gains anything. */
function findSplit(from: usize, to: usize, weight: i32, late: i32): bool {
  bestGain = 0;
  for (let tried = 0; tried < width && (tried < columnsTried || bestGain == 0); tried++) {
    const picked = columns + ((tried + draw(width - tried)) << 2);
    const chosen = load<i32>(picked);
    store<i32>(picked, load<i32>(columns + (tried << 2)));
    store<i32>(columns + (tried << 2), chosen);
    fillHistogram(bins + chosen * rows, from, to);
    scanHistogram(bins + chosen * rows, weight, late);
  }
  return bestGain > 0;
}

/** Moves the entries at or below the best cut to the front, in order, and returns their end. */
function partition(from: usize, to: usize): usize {
  const column = bestColumn;
  const cut = bestCut;
  let left = from;
  let right = spare;
  for (let cell = from; cell < to; cell += 4) {
    const entry = load<u32>(cell);
    const goesRight = (<usize>(<u32>load<u8>(column + (entry >> 8)) > cut)) << 2;
    store<u32>(left, entry);
    store<u32>(right, entry);
    left += 4 - goesRight;
    right += goesRight;
  }
  for (let cell = left, held = spare; cell < to; cell += 4, held += 4) {
    store<u32>(cell, load<u32>(held));
  }
  return left;
}

function credit(from: usize, to: usize, share: f64): void {
  for (let cell = from; cell < to; cell += 4) {
    const row = load<u32>(cell) >> 8;
    store<f64>(sums + (row << 3), load<f64>(sums + (row << 3)) + share);
    store<i32>(votes + (row << 2), load<i32>(votes + (row << 2)) + 1);
  }
}

function growNode(
  from: usize,
  to: usize,
  heldFrom: usize,
  heldTo: usize,
  weight: i32,
  late: i32,
  depthLeft: i32,
): void {
  // A node that no unsampled row reaches predicts nothing.
  if (heldFrom == heldTo) return;
  const isLeaf = depthLeft == 0 || weight <= 2 || late == 0 || late == weight;
  if (isLeaf || !findSplit(from, to, weight, late)) {
    credit(heldFrom, heldTo, <f64>late / <f64>weight);
    return;
  }
  const leftWeight = bestWeight;
  const leftLate = bestLate;
  const middle = depthLeft > 1 ? partition(from, to) : to;
  const heldMiddle = partition(heldFrom, heldTo);
  growNode(from, middle, heldFrom, heldMiddle, leftWeight, leftLate, depthLeft - 1);
  growNode(middle, to, heldMiddle, heldTo, weight - leftWeight, late - leftLate, depthLeft - 1);
}

/** Grows one tree on a bootstrap sample. `seed` is a whole number below 2^53. */
export function growTree(guess: i32, tried: i32, maxDepth: i32, seed: f64): void {
  const count = rows;
  const drawn = weights;
  state = <u64>seed;
  firstLateEntry = guess << 8;
  columnsTried = tried;
  memory.fill(drawn, 0, count);
  for (let i = 0; i < count; i++) {
    const cell = drawn + inline.always(draw(count));
    store<u8>(cell, load<u8>(cell) + 1);
  }
  let sampled = entries;
  let held = spare;
  let late = 0;
  for (let row = 0; row < count; row++) {
    const weight: i32 = load<u8>(drawn + row);
    const isSampled = (<usize>(weight != 0)) << 2;
    store<u32>(sampled, (row << 8) | weight);
    store<u32>(held, row << 8);
    sampled += isSampled;
    held += 4 - isSampled;
    late += select(weight, 0, row >= guess);
  }
  memory.copy(sampled, spare, held - spare);
  growNode(entries, sampled, sampled, entries + (count << 2), count, late, maxDepth);
}
