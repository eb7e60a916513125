import type { ChartPanel, Column, MatrixPanel, Panel, Series } from "@breakline/core";
import { formatNumber } from "@breakline/report/internal";
import type { Explanation } from "breakline";

const MOST_HISTOGRAMS = 6;
const MOST_LINKS = 12;
const MOST_CORRELATED = 12;
const SIDES = ["before", "after"] as const;
/** So much of each tail is counted in the outermost bin, so that an outlier cannot squeeze the rest. */
const TAIL = 0.005;

interface Bins {
  readonly centres: readonly number[];
  /** NaN for a missing value. */
  readonly at: (row: number) => number;
}

function toBins({ values }: Column, { before, after }: Explanation, count: number): Bins {
  const sorted = values.subarray(before.start, after.end).filter(Number.isFinite).sort();
  const cut = Math.floor(TAIL * sorted.length);
  const low = sorted[cut];
  const width = sorted[sorted.length - 1 - cut] / count - low / count || 1;
  return {
    centres: Array.from({ length: count }, (_, bin) => low + (bin + 0.5) * width),
    at: (row) => Math.max(0, Math.min(count - 1, Math.floor((values[row] - low) / width))),
  };
}

/** For each side, the percentage of its rows in each cell. */
function percentages(
  found: Explanation,
  cells: number,
  cellAt: (row: number) => number,
): Float64Array[] {
  return SIDES.map((side) => {
    const { start, end, rows } = found[side];
    const shares = new Float64Array(cells);
    for (let row = start; row < end; row++) {
      const cell = cellAt(row);
      if (cell >= 0) shares[cell] += 100 / rows;
    }
    return shares;
  });
}

function histogram(column: Column, found: Explanation): ChartPanel {
  const count = Math.min(24, Math.ceil(Math.sqrt(found.before.rows + found.after.rows)));
  const { centres, at } = toBins(column, found, count);
  const lines = percentages(found, count, at).map((values, side) => ({
    name: SIDES[side],
    values,
  }));
  const { name } = column;
  return {
    kind: "chart",
    title: name,
    mark: "bar",
    xLabel: name,
    yLabel: "% of rows",
    x: centres,
    lines,
  };
}

function massMap([across, up]: readonly Column[], found: Explanation): MatrixPanel {
  const count = Math.max(
    3,
    Math.min(14, Math.ceil(Math.cbrt(found.before.rows + found.after.rows))),
  );
  const [x, y] = [across, up].map((column) => toBins(column, found, count));
  const [before, after] = percentages(
    found,
    count ** 2,
    (row) => (count - 1 - y.at(row)) * count + x.at(row),
  );
  const frames = { before, after, "after less before": after.map((share, i) => share - before[i]) };
  return {
    kind: "matrix",
    title: `Where the rows lie, in percent: ${across.name} across, ${up.name} up`,
    rowLabels: y.centres.map((centre) => formatNumber(centre, 3)).reverse(),
    columnLabels: x.centres.map((centre) => formatNumber(centre, 3)),
    frames: Object.entries(frames).map(([name, shares]) => ({
      name,
      values: y.centres.map((_, i) => shares.subarray(i * count, (i + 1) * count)),
    })),
  };
}

function correlationMaps({ correlations, alpha }: Explanation): MatrixPanel[] {
  if (!(correlations[0]?.pValue <= alpha)) return [];
  const names = [...new Set(correlations.flatMap(({ columns }) => columns))].slice(
    0,
    MOST_CORRELATED,
  );
  const pair = (a: string, b: string): Explanation["correlations"][number] | undefined =>
    correlations.find(({ columns }) => a !== b && columns.includes(a) && columns.includes(b));
  const frames = SIDES.map((name) => ({
    name,
    values: names.map((a) => names.map((b) => pair(a, b)?.[name] ?? null)),
  }));
  return [
    {
      kind: "matrix",
      title: "Rank correlations on each side",
      rowLabels: names,
      columnLabels: names,
      frames,
    },
  ];
}

function linkMaps({ links, alpha }: Explanation): MatrixPanel[] {
  const shown = [...(links?.pairs ?? []), ...(links?.own ?? [])]
    .filter(({ pValue }) => pValue <= alpha)
    .slice(0, MOST_LINKS);
  if (!links || shown.length === 0) return [];
  return [
    {
      kind: "matrix",
      title: "How far each link differs, in standard errors",
      rowLabels: shown.map(({ columns }) => [...new Set(columns)].join(" – ")),
      columnLabels: links.frequencies.map((frequency) => formatNumber(frequency, 2)),
      frames: [
        { name: `by frequency, in ${links.unit}`, values: shown.map(({ profile }) => profile) },
      ],
    },
  ];
}

/** `shown` has the columns in the order of their rank. */
export function explanationFigures({ columns }: Series, found: Explanation): Panel[] {
  return [
    ...(columns.length > 1 ? [massMap(columns, found)] : []),
    ...correlationMaps(found),
    ...linkMaps(found),
    ...columns.slice(0, MOST_HISTOGRAMS).map((column) => histogram(column, found)),
  ];
}
