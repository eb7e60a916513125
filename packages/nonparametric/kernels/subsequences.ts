// The three most correlated other subsequences of each subsequence. Covariances follow along the
// diagonals of the table of pairs, as in Zimmerman et al., "Matrix Profile XIV": with the steps f and
// g of `subsequences.ts`, cov(i + 1, j + 1) = cov(i, j) + f[i] g[j] + f[j] g[i].

const NEIGHBOURS = 3;

let stride: usize = 0;
let columns: i32 = 0;
let fSteps: usize = 0;
let gSteps: usize = 0;
let inverseNorms: usize = 0;
let covariances: usize = 0;
let partial: usize = 0;
let similarities: usize = 0;
let indices: usize = 0;
/** For each subsequence, the similarity that a new neighbour must beat. */
let bars: usize = 0;

/** Each array has `length` entries for each column, of which at least the last 8 are padding. */
export function bindColumns(length: i32, count: i32, f: usize, g: usize, norms: usize): void {
  stride = length << 3;
  columns = count;
  fSteps = f;
  gSteps = g;
  inverseNorms = norms;
}

export function bindWork(cov: usize, sums: usize, best: usize, found: usize, least: usize): void {
  covariances = cov;
  partial = sums;
  similarities = best;
  indices = found;
  bars = least;
}

/** The covariances of a centred `query` of `width` values with `count` consecutive subsequences. */
export function slide(query: usize, width: i32, values: usize, count: i32, out: usize): void {
  for (let start = 0; start < count << 3; start += 32) {
    const other = values + start;
    // The query sums to 0, so this changes nothing but the rounding error.
    const origin = v128.load64_splat(other);
    let low = f64x2.splat(0);
    let high = low;
    for (let at = 0; at < width << 3; at += 8) {
      const factor = v128.load64_splat(query + at);
      low = f64x2.add(low, f64x2.mul(factor, f64x2.sub(v128.load(other + at), origin)));
      high = f64x2.add(high, f64x2.mul(factor, f64x2.sub(v128.load(other + at, 16), origin)));
    }
    v128.store(out + start, low);
    v128.store(out + start, high, 16);
  }
}

/** Puts `other` among the neighbours of `owner`, whose bar it has passed. */
function insert(owner: i32, other: i32, similarity: f64): void {
  const values = similarities + owner * NEIGHBOURS * 8;
  const places = indices + owner * NEIGHBOURS * 4;
  const first = load<f64>(values);
  const second = load<f64>(values, 8);
  const firstPlace = load<i32>(places);
  const secondPlace = load<i32>(places, 4);
  // Which place it takes is as good as random, so selecting is quicker than branching.
  const isFirst = similarity > first;
  const isSecond = similarity > second;
  const raised = f64x2.pmax(
    v128.load(values),
    f64x2.pmin(f64x2(Infinity, first), f64x2.splat(similarity)),
  );
  const third = f64x2.extract_lane(f64x2.pmin(f64x2.splat(second), f64x2.splat(similarity)), 0);
  v128.store(values, raised);
  store<f64>(values, third, 16);
  store<f64>(bars + (owner << 3), third);
  store<i32>(places, select(other, firstPlace, isFirst));
  store<i32>(places, select(firstPlace, select(other, secondPlace, isSecond), isFirst), 4);
  store<i32>(places, select(secondPlace, other, isSecond), 8);
}

/** Returns two diagonals' covariances, and moves them on by a row. */
function advance(cell: usize, f: v128, g: v128, otherF: usize, otherG: usize): v128 {
  const now = v128.load(cell);
  const step = f64x2.add(f64x2.mul(f, v128.load(otherG)), f64x2.mul(g, v128.load(otherF)));
  v128.store(cell, f64x2.add(now, step));
  return now;
}

/** Leaves in `partial` the correlations of `row` with `count` subsequences, summed over the columns. */
function sumColumns(row: i32, first: i32, diagonal: i32, count: i32): void {
  const out = partial;
  memory.fill(out, 0, (count + 4) << 3);
  for (let column = 0; column < columns; column++) {
    const own = stride * column + (row << 3);
    const other = stride * column + (first << 3);
    const cells = covariances + stride * column + (diagonal << 3);
    const f = v128.load64_splat(fSteps + own);
    const g = v128.load64_splat(gSteps + own);
    const norm = v128.load64_splat(inverseNorms + own);
    for (let at = 0; at < count << 3; at += 16) {
      const now = advance(cells + at, f, g, fSteps + other + at, gSteps + other + at);
      const correlation = f64x2.mul(f64x2.mul(now, norm), v128.load(inverseNorms + other + at));
      v128.store(out + at, f64x2.add(v128.load(out + at), correlation));
    }
  }
}

function compareColumns(row: i32, first: i32, diagonal: i32, count: i32): void {
  sumColumns(row, first, diagonal, count);
  for (let i = 0; i < count; i++) {
    const similarity = load<f64>(partial + (i << 3));
    if (similarity > load<f64>(bars + (row << 3))) insert(row, first + i, similarity);
    if (similarity > load<f64>(bars + ((first + i) << 3))) insert(first + i, row, similarity);
  }
}

/**
 * Takes one column's pairs four at a time from the byte offset `from`, and stops at the first four
 * with a new neighbour among them, which it leaves in `partial`. It makes no call, since a call
 * would have its constants stored and loaded again on every turn.
 */
function scanColumn(row: i32, first: i32, diagonal: i32, from: i32, to: i32): i32 {
  const f = v128.load64_splat(fSteps + (row << 3));
  const g = v128.load64_splat(gSteps + (row << 3));
  const norm = v128.load64_splat(inverseNorms + (row << 3));
  const bar = v128.load64_splat(bars + (row << 3));
  const cells = covariances + (diagonal << 3);
  const otherF = fSteps + (first << 3);
  const otherG = gSteps + (first << 3);
  const norms = inverseNorms + (first << 3);
  const otherBars = bars + (first << 3);
  for (let at = from; at < to; at += 32) {
    const low = v128.load(cells + at);
    const high = v128.load(cells + at, 16);
    const lowStep = f64x2.add(
      f64x2.mul(f, v128.load(otherG + at)),
      f64x2.mul(g, v128.load(otherF + at)),
    );
    const highStep = f64x2.add(
      f64x2.mul(f, v128.load(otherG + at, 16)),
      f64x2.mul(g, v128.load(otherF + at, 16)),
    );
    v128.store(cells + at, f64x2.add(low, lowStep));
    v128.store(cells + at, f64x2.add(high, highStep), 16);
    const a = f64x2.mul(f64x2.mul(low, norm), v128.load(norms + at));
    const b = f64x2.mul(f64x2.mul(high, norm), v128.load(norms + at, 16));
    const aBeats = f64x2.gt(a, f64x2.pmin(bar, v128.load(otherBars + at)));
    const bBeats = f64x2.gt(b, f64x2.pmin(bar, v128.load(otherBars + at, 16)));
    if (v128.any_true(v128.or(aBeats, bBeats))) {
      v128.store(partial, a);
      v128.store(partial, b, 16);
      return at;
    }
  }
  return to;
}

function compareColumn(row: i32, first: i32, diagonal: i32, count: i32): void {
  const end = count << 3;
  for (let at = scanColumn(row, first, diagonal, 0, end); at < end;) {
    for (let lane = 0, i = at >> 3; lane < 4 && i < count; lane++, i++) {
      const similarity = load<f64>(partial + (lane << 3));
      if (similarity > load<f64>(bars + (row << 3))) insert(row, first + i, similarity);
      if (similarity > load<f64>(bars + ((first + i) << 3))) insert(first + i, row, similarity);
    }
    at = scanColumn(row, first, diagonal, at + 32, end);
  }
}

/**
 * Pairs each subsequence in `[from, to)` with those on `width` diagonals from `diagonal` on, where
 * diagonal 0 lies `gap` rows ahead. There are `total` subsequences.
 */
export function pair(from: i32, to: i32, gap: i32, diagonal: i32, width: i32, total: i32): void {
  for (let row = from; row < to; row++) {
    const first = row + gap + diagonal;
    const count = min(width, total - first);
    if (count <= 0) return;
    if (columns === 1) compareColumn(row, first, diagonal, count);
    else compareColumns(row, first, diagonal, count);
  }
}
