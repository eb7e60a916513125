import { BreaklineError, type Context } from "@breakline/core";
import { Segmentations } from "../shared/segmentations.js";
import { evidenceOf, type Regression } from "./evidence.js";

/**
 * The weights of one series' segments, so scaled that their product along a path is that path's
 * posterior under `TABLE_ODDS`. Row s starts at `offsets[s]`, and has the ends s + 1, s + 2, …
 */
export interface SegmentTable {
  readonly offsets: Int32Array;
  readonly weights: Float32Array;
}

/** The prior odds of a change at each row, under which the table is made. */
export const TABLE_ODDS = 0.01;
const LEAST_POSTERIOR = 1e-9;
/** A start that is this far behind the others does not come back. */
const FORGOTTEN = 1e-20;
/** Smaller weights would be slow denormal numbers. */
const LEAST_WEIGHT = 1e-30;
const MOST_SEGMENTS = 3e7;

function tooManySegments(): BreaklineError {
  const message =
    "netcp is for series with frequent changes, and these are too long between them: it would have to weigh over 30 million segments. Choose fewer `columns`, set `particles`, or use the method mid.";
  return new BreaklineError("too-large", message);
}

/** Each start keeps its ends up to the last that has any posterior to speak of. */
function tabulate(posterior: Segmentations): SegmentTable {
  const { count, startShares } = posterior;
  const boundaries = posterior.boundaryProbabilities();
  const lengths = new Int32Array(count);
  startShares.forEach((shares, end) => {
    for (let k = 0, start = end - shares.length; start < end; k++, start++) {
      if (shares[k] * boundaries[end] > LEAST_POSTERIOR) lengths[start] = end - start;
    }
  });
  const offsets = new Int32Array(count + 1);
  lengths.forEach((length, start) => (offsets[start + 1] = offsets[start] + length));
  const weights = new Float32Array(offsets[count]);
  startShares.forEach((shares, end) => {
    for (let k = 0, start = end - shares.length; start < end; k++, start++) {
      if (end - start <= lengths[start] && shares[k] > LEAST_WEIGHT)
        weights[offsets[start] + end - start - 1] = shares[k];
    }
  });
  return { offsets, weights };
}

/** The evidence never changes, so one exact pass over each series takes it out of the sweeps. */
export function buildTables(regressions: readonly Regression[], context: Context): SegmentTable[] {
  let kept = 0;
  return regressions.map((regression, j) => {
    const { rows } = regression;
    const logEvidence = evidenceOf(regression);
    const logOdds = Math.log(TABLE_ODDS);
    function onEnd(end: number, segments: number): void {
      if (kept + segments > MOST_SEGMENTS) throw tooManySegments();
      if (end % 32 === 0) context.progress((j + end / rows) / regressions.length);
    }
    const weight = (start: number, end: number): number =>
      logEvidence(start, end) + (start > 0 ? logOdds : 0);
    const table = tabulate(new Segmentations(rows, weight, { negligible: FORGOTTEN, onEnd }));
    kept += table.weights.length;
    return table;
  });
}
