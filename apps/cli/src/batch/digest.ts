import type { Change, Detection, Series } from "@breakline/core";
import { shownSeries, describeChanges, type ChangeText } from "@breakline/report/text";

export const CHANGE_HEADER = ["when", "what", "from", "to", "by", "how sure"];

/** The little that a summary keeps of a series with changes. */
export interface Digest {
  readonly name: string;
  readonly count: number;
  readonly rows: number;
  readonly changePoints: readonly number[];
  /** Of the strongest change. */
  readonly strength: Strength;
  /** The strongest change, under `CHANGE_HEADER`. */
  readonly strongest: readonly string[];
}

interface Strength extends Pick<Change, "pValue" | "probability" | "score"> {
  /** In percent; 0 where a percentage would mislead. */
  readonly size: number;
}

/** Beyond this, more evidence no longer makes a change more pressing, and its size decides. */
const CERTAIN = 0.001;

/** Sorts the stronger first. */
export function byStrength(a: Strength, b: Strength): number {
  const doubt = ({ pValue, probability = 1 }: Strength): number =>
    Math.max(CERTAIN, pValue ?? 1 - probability);
  return doubt(a) - doubt(b) || b.size - a.size || (b.score ?? 0) - (a.score ?? 0);
}

/** Each change of a detection, under `CHANGE_HEADER`. */
export function changeRows(detection: Detection, shown: Series): string[][] {
  return describeChanges(detection, shown, 1).map((text) => rowOf(text, shown));
}

function rowOf({ index, when, evidence, moves }: ChangeText, shown: Series): string[] {
  const {
    column = "",
    parameter = "",
    from = "",
    to = "",
    by = "",
    percent = "",
  } = moves.at(0) ?? {};
  const what = shown.columns.length > 1 ? `${column} ${parameter}` : parameter;
  return [when || `index ${index}`, what, from, to, percent || by, evidence];
}

export function digest(name: string, detection: Detection, series: Series): Digest {
  const { changes, changePoints } = detection;
  const shown = shownSeries(series, detection);
  const texts = describeChanges(detection, shown, 1);
  const strengths = changes.map(({ pValue, probability, score, sizes }, i) => {
    const move = texts[i].moves.at(0);
    const size = sizes?.find(
      ({ column, parameter }) => column === move?.column && parameter === move.parameter,
    );
    return {
      pValue,
      probability,
      score,
      size: move?.percent ? 100 * Math.abs(size?.relative ?? 0) : 0,
    };
  });
  const best = strengths.indexOf(strengths.reduce((a, b) => (byStrength(b, a) < 0 ? b : a)));
  return {
    name,
    count: changes.length,
    rows: detection.rows,
    changePoints,
    strength: strengths[best],
    strongest: rowOf(texts[best], shown),
  };
}
