import { RunningMoments } from "@breakline/core-stats/internal";

// Each piece takes five slots. Up to UPPER, the function is LEAST + COUNT · (level − CENTRE)², for
// a last segment that begins at START. This form, unlike coefficients, survives huge outliers.
const [UPPER, COUNT, CENTRE, LEAST, START, SLOTS] = [0, 1, 2, 3, 4, 5];

/** The best total as a function of the last segment's level: quadratic pieces, left to right. */
export class PiecewiseLoss {
  private pieces = new Float64Array(16 * SLOTS);
  private used = 0;
  private readonly within = new RunningMoments();

  constructor() {
    this.push(Infinity, 0, 0, Infinity, 0);
  }

  /** Becomes `source` plus Σ min((value − level)², reach²) over the sorted values. */
  setSum(source: PiecewiseLoss, sorted: Float64Array, reach: number): void {
    const { within } = this;
    const from = source.pieces;
    this.used = 0;
    within.clear();
    let first = 0;
    let next = 0;
    for (let at = 0; at < source.used;) {
      const enters = next < sorted.length ? sorted[next] - reach : Infinity;
      const leaves = first < next ? sorted[first] + reach : Infinity;
      const upper = Math.min(from[at + UPPER], enters, leaves);

      const count = from[at + COUNT] + within.count;
      const share = within.count === 0 ? 0 : within.count / count;
      const gap = within.mean - from[at + CENTRE];
      const added = within.squares + (sorted.length - within.count) * reach * reach;
      const least = from[at + LEAST] + added + from[at + COUNT] * share * gap * gap;
      this.push(upper, count, from[at + CENTRE] + share * gap, least, from[at + START]);

      if (upper === from[at + UPPER]) at += SLOTS;
      else if (upper === enters) within.add(sorted[next++]);
      else within.remove(sorted[first++]);
    }
  }

  /** Becomes `source`, with a new segment from `start` wherever its flat `total` is clearly lower. */
  setMinimum(source: PiecewiseLoss, total: number, start: number, tolerance: number): void {
    const from = source.pieces;
    this.used = 0;
    for (let at = 0, lower = -Infinity; at < source.used; lower = from[at + UPPER], at += SLOTS) {
      const upper = from[at + UPPER];
      const room = total + tolerance - from[at + LEAST];
      const radius = from[at + COUNT] === 0 ? Infinity : Math.sqrt(room / from[at + COUNT]);
      const left = Math.max(lower, from[at + CENTRE] - radius);
      const right = Math.min(upper, from[at + CENTRE] + radius);
      if (!(room >= 0 && left < right)) {
        this.pushFlat(upper, total, start);
        continue;
      }
      if (left > lower) this.pushFlat(left, total, start);
      this.push(right, from[at + COUNT], from[at + CENTRE], from[at + LEAST], from[at + START]);
      if (right < upper) this.pushFlat(upper, total, start);
    }
  }

  /**
   * The least total and its start. A piece's vertex may lie outside it, but is still no better than
   * what its start can reach, so vertices need no clamping.
   */
  minimum(tolerance: number): { total: number; start: number } {
    const { pieces } = this;
    let total = Infinity;
    let start = 0;
    for (let at = 0; at < this.used; at += SLOTS) {
      const least = pieces[at + LEAST];
      if (least < total - tolerance || (least <= total + tolerance && pieces[at + START] < start)) {
        total = least;
        start = pieces[at + START];
      }
    }
    return { total, start };
  }

  private pushFlat(upper: number, total: number, start: number): void {
    const last = this.used - SLOTS;
    if (last >= 0 && this.pieces[last + START] === start) this.pieces[last + UPPER] = upper;
    else this.push(upper, 0, 0, total, start);
  }

  private push(upper: number, count: number, centre: number, least: number, start: number): void {
    if (this.used === this.pieces.length) {
      const grown = new Float64Array(2 * this.used);
      grown.set(this.pieces);
      this.pieces = grown;
    }
    const { pieces, used } = this;
    pieces[used + UPPER] = upper;
    pieces[used + COUNT] = count;
    pieces[used + CENTRE] = centre;
    pieces[used + LEAST] = least;
    pieces[used + START] = start;
    this.used += SLOTS;
  }
}
