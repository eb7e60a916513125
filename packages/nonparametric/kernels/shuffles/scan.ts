// The energy scan under four orders of the rows, one in each lane, in single precision. Looking up
// the shuffled distances is most of the work, so rows are added two at a time: their lines of the
// table are interleaved in a small stage, where one load fetches the distances to both.

/** Interleaves the table's lines for the two rows at `pair`, one lane after another. */
function stageRows(table: usize, rows: i32, pair: usize, stage: usize, laneBytes: usize): void {
  for (let lane: usize = 0; lane < 4; lane++) {
    const own = stage + lane * laneBytes;
    let earlier = table + ((load<u32>(pair + 4 * lane) - own) >> 1) * rows;
    let later = table + ((load<u32>(pair + 4 * lane, 16) - own) >> 1) * rows;
    for (let cell = own; cell < own + laneBytes; cell += 64, earlier += 32, later += 32) {
      const a = v128.load(earlier);
      const b = v128.load(later);
      const c = v128.load(earlier, 16);
      const d = v128.load(later, 16);
      v128.store(cell, v128.shuffle<f32>(a, b, 0, 4, 1, 5));
      v128.store(cell, v128.shuffle<f32>(a, b, 2, 6, 3, 7), 16);
      v128.store(cell, v128.shuffle<f32>(c, d, 0, 4, 1, 5), 32);
      v128.store(cell, v128.shuffle<f32>(c, d, 2, 6, 3, 7), 48);
    }
  }
}

/** The staged distances of two lanes. */
function fetch(places: usize, skip: usize): v128 {
  const first = v128.load64_zero(load<u32>(places + skip));
  return v128.load64_lane(load<u32>(places + skip, 4), first, 1);
}

function toEarlier(low: v128, high: v128): v128 {
  return v128.shuffle<f32>(low, high, 0, 2, 4, 6);
}

function toLater(low: v128, high: v128): v128 {
  return v128.shuffle<f32>(low, high, 1, 3, 5, 7);
}

function statistic(total: v128, leastSpread: v128, end: i32): v128 {
  const excess = f32x4.sub(total, f32x4.mul(f32x4.splat(<f32>(end - 1)), leastSpread));
  return f32x4.mul(excess, f32x4.splat(2 / <f32>end));
}

export function largestStatistics(
  table: usize,
  rows: i32,
  places: usize,
  minSize: i32,
  freeEnd: bool,
  within: usize,
  leading: usize,
  reciprocals: usize,
  stage: usize,
): v128 {
  const never = f32x4.splat(Infinity);
  let best = f32x4.neg(never);
  memory.fill(within, 0, rows << 4);
  for (let b = 0; b < minSize; b++) v128.store(leading + (b << 4), never);
  // The first row adds no distance, so an odd number of rows can leave it out.
  for (let end = 1 + (rows & 1); end < rows; end += 2) {
    const own = (end - 1) << 4;
    const weights = reciprocals + own;
    const isScanned = end + 1 >= 2 * minSize && (freeEnd || end + 1 == rows);
    const lastSplit = isScanned ? (end - minSize) << 4 : -16;
    const known = v128.load(within);
    stageRows(table, rows, places + own, stage, ((rows + 7) & ~7) << 3);

    let earlier = f32x4.splat(0);
    let later = toLater(fetch(places + own, 0), fetch(places + own, 8));
    v128.store(within + own, later);
    let at = own - 16;
    for (; at > lastSplit; at -= 16) {
      const low = inline.always(fetch(places + at, 0));
      const high = inline.always(fetch(places + at, 8));
      earlier = f32x4.add(earlier, toEarlier(low, high));
      later = f32x4.add(later, toLater(low, high));
      v128.store(within + at, f32x4.add(f32x4.add(v128.load(within + at), earlier), later));
    }

    // The later end has room for one more split than the earlier.
    const extra = f32x4.mul(v128.load(within + at + 16), v128.load(weights - at));
    let leastLater = f32x4.add(v128.load(leading + at + 16), extra);
    let leastEarlier = never;
    for (; at >= 0; at -= 16) {
      const low = inline.always(fetch(places + at, 0));
      const high = inline.always(fetch(places + at, 8));
      earlier = f32x4.add(earlier, toEarlier(low, high));
      later = f32x4.add(later, toLater(low, high));
      const shorter = f32x4.add(v128.load(within + at), earlier);
      const longer = f32x4.add(shorter, later);
      v128.store(within + at, longer);
      const left = v128.load(leading + at);
      const shortSpread = f32x4.mul(shorter, v128.load(weights - at));
      const longSpread = f32x4.mul(longer, v128.load(weights - at, 16));
      leastEarlier = f32x4.pmin(leastEarlier, f32x4.add(left, shortSpread));
      leastLater = f32x4.pmin(leastLater, f32x4.add(left, longSpread));
    }

    const shorter = f32x4.add(known, earlier);
    const longer = v128.load(within);
    if (end >= minSize) v128.store(leading + own, f32x4.mul(shorter, v128.load(weights)), 16);
    if (end + 1 >= minSize)
      v128.store(leading + own, f32x4.mul(longer, v128.load(weights, 16)), 32);
    if (!isScanned) continue;
    if (freeEnd) best = f32x4.pmax(best, statistic(shorter, leastEarlier, end));
    best = f32x4.pmax(best, statistic(longer, leastLater, end + 1));
  }
  return best;
}
