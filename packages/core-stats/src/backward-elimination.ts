import TinyQueue from "tinyqueue";

/** What a change at `split` gains over one segment from `start` to `end`. */
export type SplitGain = (start: number, split: number, end: number) => number;

/** The gains under a segment cost that is slow to evaluate. No segment is evaluated twice. */
export function splitGainOf(cost: (start: number, end: number) => number): SplitGain {
  const known = new Map<string, number>();
  function costOnce(start: number, end: number): number {
    const key = `${start} ${end}`;
    const value = known.get(key) ?? cost(start, end);
    known.set(key, value);
    return value;
  }
  return (start, split, end) =>
    costOnce(start, end) - costOnce(start, split) - costOnce(split, end);
}

export interface ChangeGain {
  readonly index: number;
  readonly gain: number;
}

/**
 * Backward elimination: drops the change that gains least between its neighbours, for as long as
 * `drops` agrees. `edges` holds the changes between both ends of the range. Of equal gains the
 * earlier change goes first, and a gain that is NaN counts as the least.
 */
export function eliminateBackward(
  edges: readonly number[],
  gainOf: SplitGain,
  drops: (gain: number, remaining: number) => boolean,
): { kept: ChangeGain[]; dropped: ChangeGain[] } {
  type Entry = ChangeGain & { readonly place: number };
  const previous = edges.map((_, place) => place - 1);
  const next = edges.map((_, place) => place + 1);
  const latest: (Entry | undefined)[] = edges.map(() => undefined);
  const queue = new TinyQueue<Entry>([], (a, b) => a.gain - b.gain || a.place - b.place);
  const rescore = (place: number): void => {
    if (place === 0 || place === edges.length - 1) return;
    const gain = gainOf(edges[previous[place]], edges[place], edges[next[place]]);
    const entry = { place, index: edges[place], gain: Number.isNaN(gain) ? -Infinity : gain };
    queue.push((latest[place] = entry));
  };
  edges.forEach((_, place) => rescore(place));
  const dropped: ChangeGain[] = [];
  for (let weakest = queue.pop(); weakest; weakest = queue.pop()) {
    const { place, gain } = weakest;
    // An entry is stale once its change was scored again or dropped.
    if (weakest !== latest[place]) continue;
    if (!drops(gain, edges.length - 2 - dropped.length)) break;
    dropped.push(weakest);
    latest[place] = undefined;
    next[previous[place]] = next[place];
    previous[next[place]] = previous[place];
    rescore(previous[place]);
    rescore(next[place]);
  }
  return { kept: latest.filter((entry) => entry !== undefined), dropped };
}

/** The changes in `[0, length)` that are left once each scores above `least` between its neighbours. */
export function dropWeakest(
  changes: readonly number[],
  length: number,
  scoreOf: (start: number, split: number, end: number) => number,
  least: number,
): number[] {
  const { kept } = eliminateBackward([0, ...changes, length], scoreOf, (score) => score <= least);
  return kept.map(({ index }) => index);
}
