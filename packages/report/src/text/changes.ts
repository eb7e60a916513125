import { timeLabel } from "@breakline/core";
import type { Change, ChangeSize, Detection, Series } from "@breakline/core";
import { meanAndSd, rowPositions } from "@breakline/core/internal";
import { formatCount, formatNumber, formatPair, formatSigned } from "./numbers.js";
import { changeSentence, confidenceOf, LEVELS } from "./sentences.js";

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
  /** What happened, as a sentence for anyone. */
  readonly sentence: string;
  /** How sure it is, in words. */
  readonly confidence: string;
  /** Its p-value, probability or score. */
  readonly evidence: string;
  /** The most telling first. */
  readonly moves: readonly MoveText[];
  /** The columns that moved, where the method names them. */
  readonly columns: readonly string[];
}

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

function describeRange({ interval }: Change, shown: Series): string {
  if (!interval) return "";
  const [low, high] = interval.map((row) => timeLabel(shown, row) || String(row));
  if (low === high) return low;
  const day = /^\d{4}-\d\d-\d\d[T ]/.exec(low)?.[0];
  // Within one day, the date already stands beside the change.
  return (
    day && high.startsWith(day) ? [low, high].map((end) => end.slice(day.length)) : [low, high]
  ).join(" to ");
}

function describeMove(size: ChangeSize, isSigned: boolean): MoveText {
  const { column, parameter, before, after, difference, relative } = size;
  const [from, to] = formatPair(before, after);
  // A percentage misleads for a slope, and for a level that can be near or across zero.
  const isMisleading =
    before <= 0 || after < 0 || parameter === "slope" || (isSigned && LEVELS.includes(parameter));
  const hasPercent = relative !== undefined && !isMisleading && relative < 100;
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

/**
 * Each change in words, with at most `mostMoves` moves. `shown` comes from `shownSeries`.
 *
 * @example
 * const data = [3, 4, 3, 4, 9, 8, 9, 8];
 * const found = detect(data, { changes: 1 });
 * describeChanges(found, shownSeries(data, found))[0].index; // => 4
 */
export function describeChanges(detection: Detection, shown: Series, mostMoves = 3): ChangeText[] {
  const facts = new Map<string, { spread: number; isSigned: boolean }>();
  function factsOf(name: string): { spread: number; isSigned: boolean } {
    let known = facts.get(name);
    if (!known) {
      const values =
        shown.columns.find((column) => column.name === name)?.values ?? new Float64Array();
      known = { spread: meanAndSd(values)[1], isSigned: values.some((value) => value < 0) };
      facts.set(name, known);
    }
    return known;
  }
  const moveOf = (size: ChangeSize): MoveText => describeMove(size, factsOf(size.column).isSigned);
  const { slopePer = rowPositions(shown).unit } = detection.details as { slopePer?: string };
  const setting = {
    slopePer,
    isMonthly: [0, 1, 2].every((row) => timeLabel(shown, row)?.endsWith("-01")),
    percentOf: (size: ChangeSize) => moveOf(size).percent,
  };
  return detection.changes.map((change) => {
    const moves = tellingMoves(change, (name) => factsOf(name).spread);
    return {
      index: change.index,
      when: change.time ?? "",
      range: describeRange(change, shown),
      sentence: changeSentence(change, moves, setting),
      confidence: confidenceOf(change),
      evidence: describeEvidence(change),
      moves: moves.slice(0, mostMoves).map(moveOf),
      columns: change.columns ?? [],
    };
  });
}

/**
 * "2 changes in latency", and "300 rows, 2020-01-01 to 2020-10-26".
 *
 * @example
 * const data = [3, 4, 3, 4, 9, 8, 9, 8];
 * const found = detect(data, { changes: 1 });
 * headline(found, shownSeries(data, found)).title; // => 1 change in value
 */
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

export function moveSentence({ column, parameter, from, to, percent }: MoveText): string {
  return `${column} ${parameter}: ${from} → ${to}${percent && ` (${percent})`}`;
}

/** "a, b and 3 more". */
export function listSome(names: readonly string[], most = 12): string {
  return (
    names.slice(0, most).join(", ") +
    (names.length > most ? ` and ${names.length - most} more` : "")
  );
}
