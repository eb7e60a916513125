import { invalidInput, type Change, type Detection, type SeriesInput } from "@breakline/core";
import { describeChanges } from "../text/changes.js";
import { shownSeries } from "../text/shown-series.js";
import type { TimelineSource } from "./build-timeline.js";

const MOST_CHANGES = 500;

function strength({ score, probability, pValue }: Change): number {
  return score ?? probability ?? -(pValue ?? 0);
}

/** What a picture is made from. Of very many changes, it keeps the strongest. */
export function pictureSource(data: SeriesInput, whole: Detection): TimelineSource {
  const shown = shownSeries(data, whole);
  if (shown.rows !== whole.rows) {
    throw invalidInput(
      `The detection is of ${whole.rows} rows, but the data has ${shown.rows}. Give the data that it was made from.`,
    );
  }
  const strongest = whole.changes
    .toSorted((a, b) => strength(b) - strength(a))
    .slice(0, MOST_CHANGES);
  const detection = { ...whole, changes: strongest.sort((a, b) => a.index - b.index) };
  return { detection, shown, changes: describeChanges(detection, shown) };
}
