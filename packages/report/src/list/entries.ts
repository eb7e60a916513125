/** The groups of a list, in the order in which they are shown. */
export const GROUPS = {
  worse: "Regressions",
  better: "Improvements",
  changed: "Other changes",
  unjudged: "Not analysed",
  steady: "No change",
} as const;

export type SeriesGroup = keyof typeof GROUPS;

/** What the caller knows of a change beyond the detection. */
export interface Remark {
  readonly direction?: "worse" | "better";
  /** Such as why it does not count. */
  readonly note?: string;
}

export interface ListedChange extends Remark {
  /** Its time and commit. */
  readonly when: string;
  /** Such as "mean 100 → 140". */
  readonly move: string;
  /** Such as "+40%". */
  readonly by: string;
  readonly confidence: string;
  readonly tentative?: boolean;
  /** The size of the logarithm of its factor; 0 where a ratio would mislead. */
  readonly size: number;
  /** Its time, or else its place as a share of the rows. Later is greater. */
  readonly lateness: number;
}

/** One line of a list of series. */
export interface ListedSeries {
  readonly name: string;
  readonly group: SeriesGroup;
  /** In time order. */
  readonly changes: readonly ListedChange[];
  /** Its warnings, or why it could not be analysed. */
  readonly warnings: readonly string[];
  /** Heights from 0 to 99, with null for a gap; marks from 0 to 1 along it. */
  readonly picture?: {
    readonly heights: readonly (number | null)[];
    readonly marks: readonly number[];
  };
  /** Where its report lies among the packed ones. */
  readonly place?: readonly [bundle: number, slot: number];
}

export interface Query {
  readonly search: string;
  readonly filter: string;
  readonly order: string;
}

type Order = readonly [label: string, key: (series: ListedSeries) => number];

function most(changes: readonly ListedChange[], key: (change: ListedChange) => number): number {
  return changes.reduce((best, change) => Math.max(best, key(change)), -Number.MAX_VALUE);
}

/** A regression is ranked by its changes for the worse, not by an older and larger improvement. */
function ownSize({ changes, group }: ListedSeries): number {
  const own = changes.filter(({ direction }) => direction === group);
  return most(own.length > 0 ? own : changes, ({ size, tentative }) =>
    tentative ? -1 / (1 + size) : size,
  );
}

/** Each puts the greatest key first; equal ones go by name. */
export const ORDERS: Record<string, Order> = {
  size: ["Largest change", ownSize],
  latest: ["Latest change", ({ changes }) => most(changes, ({ lateness }) => lateness)],
  count: ["Most changes", ({ changes }) => changes.length],
  name: ["Name", () => 0],
};

export const FILTERS: Record<
  string,
  readonly [label: string, test: (series: ListedSeries) => boolean]
> = {
  all: ["All series", () => true],
  ...Object.fromEntries(
    Object.entries(GROUPS).map(([group, label]) => [
      group,
      [label, (series: ListedSeries) => series.group === group],
    ]),
  ),
  sure: [
    "With a change that is not tentative",
    ({ changes }) => changes.some(({ tentative }) => !tentative),
  ],
  warned: ["With warnings", ({ warnings }) => warnings.length > 0],
};

export const FIRST_QUERY: Query = { search: "", filter: "all", order: "size" };

/** The places of the series that a query asks for, in its order. Each word must be in a name, time or commit. */
export function select(all: readonly ListedSeries[], { search, filter, order }: Query): number[] {
  const words = search.toLowerCase().split(/\s+/).filter(Boolean);
  function isWanted(series: ListedSeries): boolean {
    const text = [series.name, ...series.changes.map(({ when }) => when)].join("\n").toLowerCase();
    return FILTERS[filter][1](series) && words.every((word) => text.includes(word));
  }
  const keys = all.map(ORDERS[order][1]);
  const names = new Intl.Collator("en", { numeric: true });
  return [...all.keys()]
    .filter((place) => isWanted(all[place]))
    .sort((a, b) => keys[b] - keys[a] || names.compare(all[a].name, all[b].name));
}
