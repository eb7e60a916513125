import { credibleSet, indexOfLargest, rowsNearest, sum } from "@breakline/core-stats/internal";

type Span = readonly [low: number, high: number];

/** An edge that comes on or goes off. `from` and `to` index the columns. */
export interface EdgeSwitch {
  readonly from: number;
  readonly to: number;
  readonly kind: "gained" | "lost";
  /** The first row in the new state. */
  readonly index: number;
  readonly interval: Span;
}

/** Switches taken to share a row, with its distribution over the rows from `first` on. */
export interface SwitchGroup {
  readonly switches: readonly EdgeSwitch[];
  readonly first: number;
  readonly chances: Float64Array;
}

/** Variational tails are too thin, so this much of each distribution is spread over all rows. */
const STRAY_SHARE = 0.01;
/** The Bayes factor for one row against two, above which switches are joined. */
const LEAST_AGREEMENT = 0.2;
/** A doubtful edge drifts across a half. Its probability must move this far to count as a switch. */
const LEAST_SWING = 0.95;

/** The runs of rows at which the probability is above a half. */
export function runsOn(on: Float32Array): Span[] {
  const runs: [number, number][] = [];
  on.forEach((chance, row) => {
    if (chance <= 0.5) return;
    if (on[row - 1] > 0.5) runs[runs.length - 1][1] = row;
    else runs.push([row, row]);
  });
  return runs;
}

/** The likeliest row, and the hull of the fewest rows that hold `level`. */
export function placeGroup(
  { first, chances }: Omit<SwitchGroup, "switches">,
  level: number,
): { index: number; interval: Span } {
  const { mode, spans } = credibleSet(chances, level);
  return {
    index: first + mode,
    interval: [first + spans[0][0], first + spans[spans.length - 1][1]],
  };
}

/** Each clear crossing of a half, as a group of its own. The probability's steps say where it lies. */
export function findSwitches(
  from: number,
  to: number,
  on: Float32Array,
  level: number,
): SwitchGroup[] {
  const rows = on.length;
  const crossings = runsOn(on)
    .flatMap(([low, high]) => [low, high + 1])
    .filter((row) => row > 0 && row < rows);
  return crossings.flatMap((index, k): SwitchGroup | [] => {
    const sign = on[index] > 0.5 ? 1 : -1;
    const peak = (low: number, high: number, direction: number): number =>
      on.subarray(low, high).reduce((most, chance) => Math.max(most, direction * chance), -1);
    const swing =
      peak(index, crossings[k + 1] ?? rows, sign) + peak(crossings[k - 1] ?? 0, index, -sign);
    if (swing < LEAST_SWING) return [];
    const [start, end] = rowsNearest(crossings, k, rows);
    const steps = new Float64Array(end - start).map((_, i) =>
      Math.max(0, sign * (on[start + i] - on[start + i - 1])),
    );
    const total = sum(steps);
    const counts = (step: number): boolean => step > (total * STRAY_SHARE) / rows;
    const skipped = steps.findIndex(counts);
    const chances = steps
      .slice(skipped, steps.findLastIndex(counts) + 1)
      .map((step) => step / total);
    const first = start + skipped;
    const [low, high] = placeGroup({ first, chances }, level).interval;
    const interval = [Math.min(low, index), Math.max(high, index)] as const;
    return {
      switches: [{ from, to, kind: sign > 0 ? "gained" : "lost", index, interval }],
      first,
      chances,
    };
  });
}

function join(
  left: SwitchGroup,
  right: SwitchGroup,
  rows: number,
): { group: SwitchGroup; agreement: number } {
  const first = Math.min(left.first, right.first);
  const end = Math.max(left.first + left.chances.length, right.first + right.chances.length);
  const at = (group: SwitchGroup, row: number): number =>
    (group.chances[row - group.first] ?? 0) + STRAY_SHARE / rows;
  const products = new Float64Array(end - first).map(
    (_, i) => at(left, first + i) * at(right, first + i),
  );
  const total = sum(products);
  const switches = [...left.switches, ...right.switches];
  const isRepeat = new Set(switches.map(({ from, to }) => `${from} ${to}`)).size < switches.length;
  return {
    group: { switches, first, chances: products.map((product) => product / total) },
    agreement: isRepeat ? 0 : total * rows,
  };
}

/** Joins the neighbouring groups that agree best, for as long as any agree. In order of row. */
export function groupSwitches(
  singles: readonly SwitchGroup[],
  rows: number,
  tick: () => void,
): SwitchGroup[] {
  const groups = singles.toSorted((a, b) => a.switches[0].index - b.switches[0].index);
  const agreementAt = (i: number): number => join(groups[i], groups[i + 1], rows).agreement;
  const agreements = groups.slice(1).map((_, i) => agreementAt(i));
  for (;;) {
    tick();
    const best = indexOfLargest(agreements);
    if (!(agreements[best] > LEAST_AGREEMENT)) return groups;
    groups.splice(best, 2, join(groups[best], groups[best + 1], rows).group);
    agreements.splice(best, 1);
    for (const i of [best - 1, best])
      if (i >= 0 && i < agreements.length) agreements[i] = agreementAt(i);
  }
}
