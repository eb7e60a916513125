import type { Detection, Series } from "@breakline/core";
import { writeWholeFile } from "@breakline/io";
import { htmlReport } from "@breakline/report";
import { detect, type DetectOptions, type PenaltyPath } from "breakline";
import type { Session } from "../session.js";
import { printWarnings } from "./messages.js";
import { reportOrigin } from "./pictures.js";
import { withProgress } from "./progress.js";

/** Each stop of the slider takes a search of its own, and room in the page. */
const MOST_STOPS = 60;

export interface PathJob {
  readonly file: string | undefined;
  readonly series: Series;
  /** Those that the path was found with. */
  readonly options: DetectOptions;
  readonly found: PenaltyPath;
  /** How many of its segmentations are wanted. */
  readonly count: number;
}

export function writePathReport(target: string, job: PathJob, session: Session): void {
  const { file, series, options, found, count } = job;
  const { terminal, catalogue } = session;
  const wanted = found.segmentations.slice(0, count);
  const first = Math.max(0, Math.min(found.suggested - MOST_STOPS / 2, wanted.length - MOST_STOPS));
  const stops = wanted.slice(first, first + MOST_STOPS);
  if (stops.length < wanted.length) {
    const message = `The report's slider has the ${MOST_STOPS} segmentations around the suggested one, of ${wanted.length}.`;
    printWarnings(terminal, [{ code: "report-extra", message }]);
  }
  // The path has only the change points. A penalty inside each one's range gives its sizes and fit.
  const alternatives = withProgress(terminal, "report", (onProgress) =>
    stops.map(({ minPenalty, maxPenalty }, i): Detection => {
      onProgress?.(i / stops.length);
      const penalty = maxPenalty === null ? 2 * minPenalty + 1 : (minPenalty + maxPenalty) / 2;
      return detect(
        series,
        { ...options, maxChanges: undefined, method: "optimal", penalty },
        catalogue,
      );
    }),
  );
  const suggested = alternatives[found.suggested - first];
  const path = { ...found, segmentations: stops };
  writeWholeFile(
    target,
    htmlReport(series, suggested, { ...reportOrigin(file, session), path, alternatives }),
  );
}
