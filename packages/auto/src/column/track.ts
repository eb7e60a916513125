import type { Profile } from "../signal/best-row.js";
import { splitProfile, type Search } from "../signal/search.js";
import { seriesRow, valuesBefore, type Observed } from "./observed.js";

export type Aspect = "level" | "slope" | "spread";

/** What a track says of a change near one row, between two neighbouring changes. */
export interface Assessment extends Profile {
  /** The deviance with no change, on the scale of the profile. */
  readonly unchanged: number;
  /** The parameters that change, the most telling first. */
  readonly aspects: readonly Aspect[];
  readonly degrees: number;
}

/** One thing that can change: a column's level and slope, or its spread. */
export interface Track {
  readonly changePoints: readonly number[];
  /** What the estimate of its noise is worth; absent where that adds no doubt. */
  readonly noiseDegrees?: number;
  assess(start: number, index: number, end: number): Assessment;
}

/** The track of a cost with one parameter. */
export function simpleTrack(
  search: Search,
  changePoints: readonly number[],
  aspect: Aspect,
): Track {
  return {
    changePoints,
    assess: (start, _, end) => ({
      ...splitProfile(search, start, end),
      unchanged: search.cost.evaluate(start, end),
      aspects: [aspect],
      degrees: 1,
    }),
  };
}

/** Moves a track from a column's own values to the rows of the series. */
export function inSeriesRows(track: Track, column: Observed): Track {
  if (!column.rows) return track;
  const own = (row: number): number => valuesBefore(column, row);
  return {
    ...track,
    changePoints: track.changePoints.map((index) => seriesRow(column, index)),
    assess(start, index, end) {
      const assessment = track.assess(own(start), own(index), own(end));
      return {
        ...assessment,
        first: seriesRow(column, assessment.first - 1) + 1,
        last: seriesRow(column, assessment.last),
        deviance: (row) => assessment.deviance(own(row)),
      };
    },
  };
}
