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
/** A bit for each of the eight pairs at which a scan stopped. */
let newNeighbours: i32 = 0;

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
  for (let start = 0; start < count << 3; start += 64) {
    const other = values + start;
    // The query sums to 0, so this changes nothing but the rounding error.
    const origin = v128.load64_splat(other);
    let a = f64x2.splat(0);
    let b = a;
    let c = a;
    let d = a;
    for (let at = 0; at < width << 3; at += 8) {
      const factor = v128.load64_splat(query + at);
      a = f64x2.add(a, f64x2.mul(factor, f64x2.sub(v128.load(other + at), origin)));
      b = f64x2.add(b, f64x2.mul(factor, f64x2.sub(v128.load(other + at, 16), origin)));
      c = f64x2.add(c, f64x2.mul(factor, f64x2.sub(v128.load(other + at, 32), origin)));
      d = f64x2.add(d, f64x2.mul(factor, f64x2.sub(v128.load(other + at, 48), origin)));
    }
    v128.store(out + start, a);
    v128.store(out + start, b, 16);
    v128.store(out + start, c, 32);
    v128.store(out + start, d, 48);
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
 * Takes one column's pairs eight at a time from the byte offset `from`, and stops at the first eight
 * with a new neighbour among them. It leaves those in `partial`, and marks them in `newNeighbours`.
 * It makes no call, since a call would have its constants stored and loaded again on every turn.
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
  for (let at = from; at < to; at += 64) {
    const aNow = v128.load(cells + at);
    v128.store(
      cells + at,
      f64x2.add(
        aNow,
        f64x2.add(f64x2.mul(f, v128.load(otherG + at)), f64x2.mul(g, v128.load(otherF + at, 0))),
      ),
      0,
    );
    const a = f64x2.mul(f64x2.mul(aNow, norm), v128.load(norms + at));
    const aBeats = f64x2.gt(a, f64x2.pmin(bar, v128.load(otherBars + at)));
    const bNow = v128.load(cells + at, 16);
    v128.store(
      cells + at,
      f64x2.add(
        bNow,
        f64x2.add(
          f64x2.mul(f, v128.load(otherG + at, 16)),
          f64x2.mul(g, v128.load(otherF + at, 16)),
        ),
      ),
      16,
    );
    const b = f64x2.mul(f64x2.mul(bNow, norm), v128.load(norms + at, 16));
    const bBeats = f64x2.gt(b, f64x2.pmin(bar, v128.load(otherBars + at, 16)));
    const cNow = v128.load(cells + at, 32);
    v128.store(
      cells + at,
      f64x2.add(
        cNow,
        f64x2.add(
          f64x2.mul(f, v128.load(otherG + at, 32)),
          f64x2.mul(g, v128.load(otherF + at, 32)),
        ),
      ),
      32,
    );
    const c = f64x2.mul(f64x2.mul(cNow, norm), v128.load(norms + at, 32));
    const cBeats = f64x2.gt(c, f64x2.pmin(bar, v128.load(otherBars + at, 32)));
    const dNow = v128.load(cells + at, 48);
    v128.store(
      cells + at,
      f64x2.add(
        dNow,
        f64x2.add(
          f64x2.mul(f, v128.load(otherG + at, 48)),
          f64x2.mul(g, v128.load(otherF + at, 48)),
        ),
      ),
      48,
    );
    const d = f64x2.mul(f64x2.mul(dNow, norm), v128.load(norms + at, 48));
    const dBeats = f64x2.gt(d, f64x2.pmin(bar, v128.load(otherBars + at, 48)));
    if (v128.any_true(v128.or(v128.or(aBeats, bBeats), v128.or(cBeats, dBeats)))) {
      v128.store(partial, a);
      v128.store(partial, b, 16);
      v128.store(partial, c, 32);
      v128.store(partial, d, 48);
      newNeighbours =
        i64x2.bitmask(aBeats) |
        (i64x2.bitmask(bBeats) << 2) |
        (i64x2.bitmask(cBeats) << 4) |
        (i64x2.bitmask(dBeats) << 6);
      return at;
    }
  }
  return to;
}

function compareColumn(row: i32, first: i32, diagonal: i32, count: i32): void {
  const end = count << 3;
  for (let at = scanColumn(row, first, diagonal, 0, end); at < end;) {
    for (let lanes = newNeighbours; lanes !== 0; lanes &= lanes - 1) {
      const lane = ctz(lanes);
      const i = (at >> 3) + lane;
      if (i >= count) break;
      const similarity = load<f64>(partial + (lane << 3));
      if (similarity > load<f64>(bars + (row << 3))) insert(row, first + i, similarity);
      if (similarity > load<f64>(bars + ((first + i) << 3))) insert(first + i, row, similarity);
    }
    at = scanColumn(row, first, diagonal, at + 64, end);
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
