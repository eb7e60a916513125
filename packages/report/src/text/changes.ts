import { meanAndSd, timeLabel } from "@breakline/core";
import type { Change, ChangeSize, Detection, Series } from "@breakline/core";
import { formatCount, formatNumber, formatPair, formatSigned } from "./numbers.js";

/** How one parameter of one column moved, in words. */
export interface MoveText {
  readonly column: string;
  readonly parameter: string;
  readonly from: string;
  readonly to: string;
  readonly by: string;
  readonly percent: string;
  readonly rises: boolean;
}

/** A change in words. A field is "" where the method says nothing. */
export interface ChangeText {
  readonly index: number;
  readonly when: string;
  /** The interval in which it may lie. */
  readonly range: string;
  /** Its p-value, probability or score. */
  readonly evidence: string;
  /** The most telling first. */
  readonly moves: readonly MoveText[];
  /** The columns that moved, where the method names them. */
  readonly columns: readonly string[];
}

const LEVELS = ["mean", "median", "rate", "probability", "level"];

function describeEvidence({ pValue, probability, score, tentative }: Change): string {
  const parts: string[] = [];
  if (pValue !== undefined)
    parts.push(pValue < 0.001 ? "p < 0.001" : `p = ${formatNumber(pValue, 2)}`);
  else if (probability !== undefined) {
    parts.push(
      probability > 0.99 ? "probability > 99%" : `probability ${Math.round(100 * probability)}%`,
    );
  } else if (typeof score === "number") parts.push(`score ${formatNumber(score, 3)}`);
  return [...parts, ...(tentative ? ["tentative"] : [])].join(", ");
}

function describeMove({
  column,
  parameter,
  before,
  after,
  difference,
  relative,
}: ChangeSize): MoveText {
  const [from, to] = formatPair(before, after);
  // A percentage of a value near or across zero misleads.
  const hasPercent = relative !== undefined && before * after > 0 && Math.abs(relative) < 100;
  const percent = hasPercent ? `${formatSigned(100 * relative, 3)}%` : "";
  return {
    column,
    parameter,
    from,
    to,
    by: formatSigned(difference),
    percent,
    rises: difference > 0,
  };
}

/** Where the method has not ranked the columns, each move is weighed against its column's spread. */
function tellingMoves(change: Change, spreadOf: (column: string) => number): ChangeSize[] {
  const moved = (change.sizes ?? []).filter(({ difference }) => difference !== 0);
  const levelMoves = new Map(
    moved
      .filter(({ parameter }) => LEVELS.includes(parameter))
      .map((size) => [size.column, Math.abs(size.difference)]),
  );
  // A slight move of the spread beside a step is not worth a line.
  const telling = moved.filter(
    ({ column, parameter, difference }) =>
      parameter !== "sd" || 2 * Math.abs(difference) > (levelMoves.get(column) ?? 0),
  );
  if (change.columns?.length || levelMoves.size < 2) return telling;
  const weight = ({ column, difference }: ChangeSize): number =>
    Math.abs(difference) / spreadOf(column) || 0;
  return telling.sort((a, b) => weight(b) - weight(a));
}

/** Each change in words, with at most `mostMoves` moves. `shown` comes from `shownSeries`. */
export function describeChanges(detection: Detection, shown: Series, mostMoves = 3): ChangeText[] {
  const spreads = new Map<string, number>();
  function spreadOf(name: string): number {
    const values = shown.columns.find((column) => column.name === name)?.values;
    if (values && !spreads.has(name)) spreads.set(name, meanAndSd(values)[1]);
    return spreads.get(name) ?? NaN;
  }
  return detection.changes.map((change) => {
    const ends = new Set(change.interval?.map((row) => timeLabel(shown, row) || String(row)));
    return {
      index: change.index,
      when: change.time ?? "",
      range: [...ends].join(" to "),
      evidence: describeEvidence(change),
      moves: tellingMoves(change, spreadOf).slice(0, mostMoves).map(describeMove),
      columns: change.columns ?? [],
    };
  });
}

/** "2 changes in latency", and "300 rows, 2020-01-01 to 2020-10-26". */
export function headline(detection: Detection, shown: Series): { title: string; extent: string } {
  const { changes, rows } = detection;
  const found = changes.length === 0 ? "No change" : formatCount(changes.length, "change");
  const { transform } = detection.options;
  const names = shown.columns.map(({ name }) => name);
  const subject =
    names.length > 0 && names.length <= 2
      ? names.join(" and ")
      : formatCount(names.length, "column");
  const [first, last] = [timeLabel(shown, 0), timeLabel(shown, rows - 1)];
  return {
    title: `${found} in ${subject}${typeof transform === "string" ? ` (${transform})` : ""}`,
    extent: formatCount(rows, "row") + (first && last ? `, ${first} to ${last}` : ""),
  };
}
