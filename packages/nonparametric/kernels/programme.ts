// The scans of cp3o. `splits` lists the candidates for the last change before one end, as places on
// the grid, and `scores` has a cell for each. Scores are taken two candidates at a time.
let splits: usize = 0;
let scores: usize = 0;

export function bind(candidates: usize, results: usize): void {
  splits = candidates;
  scores = results;
}

/** Lists `count` places from `latest` downwards. */
export function listSplits(latest: i32, count: i32): void {
  for (let i = 0, list = splits; i < count; i++) store<i32>(list + (i << 2), latest - i);
}

let winner: i32 = 0;

/**
 * Adds each candidate's earlier total to its score, and stores the largest sum at `best`. With
 * `prunes` it drops the candidates that the first one beats. Returns how many are left.
 */
export function decide(totals: usize, count: i32, prunes: i32, best: usize): i32 {
  const list = splits;
  const own = scores;
  let leader = load<i32>(list);
  let largest = load<f64>(totals + (leader << 3)) + load<f64>(own);
  const yardstick = prunes ? largest : -Infinity;
  let kept = 0;
  for (let i = 0; i < count; i++) {
    const split = load<i32>(list + (i << 2));
    const total = load<f64>(totals + (split << 3)) + load<f64>(own + (i << 3));
    if (total >= largest) {
      largest = total;
      leader = split;
    }
    if (!prunes) continue;
    store<i32>(list + (kept << 2), split);
    kept += <i32>(total >= yardstick);
  }
  store<f64>(best, largest);
  winner = leader;
  return prunes ? kept : count;
}

/** The candidate with the largest sum in the latest `decide`. */
export function lastWinner(): i32 {
  return winner;
}

function pair(values: usize, first: i32, second: i32): v128 {
  return v128.load64_lane(values + (second << 3), v128.load64_zero(values + (first << 3)), 1);
}

/**
 * The energy score. By start, `within` sums the distances from there to the end; by split, `settled`
 * sums those of the segment before it, which begins at `starts`. `places[k]` is the number k.
 */
export function scoreEnergy(
  starts: usize,
  settled: usize,
  within: usize,
  places: usize,
  count: i32,
  end: f64,
): void {
  const list = splits;
  const out = scores;
  const last = f64x2.splat(end);
  const one = v128.load64_splat(places, 8);
  for (let i = 0; i < count; i += 2) {
    const first = load<i32>(list + (i << 2));
    const second = load<i32>(list + (min(i + 1, count - 1) << 2));
    const firstStart = load<i32>(starts + (first << 2));
    const secondStart = load<i32>(starts + (second << 2));
    const split = pair(places, first, second);
    const start = pair(places, firstStart, secondStart);
    const rows = f64x2.sub(last, start);
    const left = f64x2.div(pair(settled, first, second), f64x2.sub(f64x2.sub(split, start), one));
    const right = f64x2.div(pair(within, first, second), f64x2.sub(f64x2.sub(last, split), one));
    const spread = f64x2.mul(f64x2.sub(rows, one), f64x2.add(left, right));
    const excess = f64x2.sub(pair(within, firstStart, secondStart), spread);
    v128.store(out + (i << 3), f64x2.div(f64x2.add(excess, excess), f64x2.mul(rows, rows)));
  }
}

let points: usize = 0;
let rowBytes: usize = 0;
let exponent: f64 = 1;
let reach: f64 = 0;
/** By place: its row, and the sums of the distances between neighbouring rows up to that one. */
let rowsAt: usize = 0;
let steps: usize = 0;
/** By place: the window's share of the sums within the left block and within the right. */
let leftSums: usize = 0;
let rightSums: usize = 0;

/** `values` is row-major. */
export function bindPoints(values: usize, width: i32, power: f64, windowRows: f64): void {
  points = values;
  rowBytes = width << 3;
  exponent = power;
  reach = windowRows;
}

export function bindWindows(rows: usize, stepSums: usize, left: usize, right: usize): void {
  rowsAt = rows;
  steps = stepSums;
  leftSums = left;
  rightSums = right;
}

function distance(first: usize, second: usize): f64 {
  if (rowBytes == 8 && exponent == 1) return abs(load<f64>(first) - load<f64>(second));
  let squares: f64 = 0;
  for (let offset: usize = 0; offset < rowBytes; offset += 8) {
    const gap = load<f64>(first + offset) - load<f64>(second + offset);
    squares += gap * gap;
  }
  return exponent == 1 ? sqrt(squares) : Math.pow(squares, exponent / 2);
}

/** Brings each candidate's sum across its split up to date with its pairs of mirror images. */
export function addMirrored(
  starts: usize,
  bounds: usize,
  depths: usize,
  across: usize,
  count: i32,
  endRow: i32,
): void {
  const list = splits;
  const step = rowBytes;
  for (let i = 0; i < count; i++) {
    const place = load<i32>(list + (i << 2));
    const split = load<i32>(bounds + (place << 2));
    const start = load<i32>(bounds + (load<i32>(starts + (place << 2)) << 2));
    const shorter = min(split - start, endRow - split);
    let depth = load<i32>(depths + (place << 2));
    if (depth == shorter) continue;
    let total = load<f64>(across + (place << 3));
    for (; depth < shorter; depth++) {
      const before = points + (split - 1 - depth) * step;
      total += inline.always(distance(before, points + (split + depth) * step));
    }
    store<f64>(across + (place << 3), total);
    store<i32>(depths + (place << 2), shorter);
  }
}

/** The windowed energy score. `stepsToEnd` sums the distances between all neighbours before the end. */
export function scoreWindows(
  starts: usize,
  across: usize,
  count: i32,
  endRow: f64,
  stepsToEnd: f64,
): void {
  const list = splits;
  const out = scores;
  const rowOf = rowsAt;
  const stepSums = steps;
  const lefts = leftSums;
  const rights = rightSums;
  const end = f64x2.splat(endRow);
  const allSteps = f64x2.splat(stepsToEnd);
  const withinPairs = f64x2.splat((reach * (reach - 1)) / 2 - reach);
  const acrossPairs = f64x2.splat(reach * reach - reach);
  for (let i = 0; i < count; i += 2) {
    const first = load<i32>(list + (i << 2));
    const second = load<i32>(list + (min(i + 1, count - 1) << 2));
    const firstStart = load<i32>(starts + (first << 2));
    const secondStart = load<i32>(starts + (second << 2));
    const split = pair(rowOf, first, second);
    const leftRows = f64x2.sub(split, pair(rowOf, firstStart, secondStart));
    const rightRows = f64x2.sub(end, split);
    const leftSum = f64x2.sub(pair(lefts, first, second), pair(stepSums, firstStart, secondStart));
    const rightSum = f64x2.add(pair(rights, first, second), allSteps);
    const left = f64x2.div(leftSum, f64x2.add(withinPairs, leftRows));
    const right = f64x2.div(rightSum, f64x2.add(withinPairs, rightRows));
    const mirrored = f64x2.pmin(leftRows, rightRows);
    const between = f64x2.div(pair(across, first, second), f64x2.add(acrossPairs, mirrored));
    const divergence = f64x2.sub(f64x2.add(between, between), f64x2.add(left, right));
    const rows = f64x2.add(leftRows, rightRows);
    const weight = f64x2.div(f64x2.mul(leftRows, rightRows), f64x2.mul(rows, rows));
    v128.store(out + (i << 3), f64x2.mul(weight, divergence));
  }
}
