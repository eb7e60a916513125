import { basename } from "node:path";
import { isBreaklineError } from "@breakline/core";
import type { ContextSettings, Detection, Series } from "@breakline/core";
import { seriesOptions, shellCommand } from "@breakline/core/internal";
import { writeWholeFile } from "@breakline/io";
import { htmlReport, svgPlot, type ReportOptions } from "@breakline/report";
import { path, scoreCurve } from "breakline";
import type { Session } from "../session.js";
import { printWarnings } from "./messages.js";
import { withProgress } from "./progress.js";

export interface PictureFiles {
  readonly report?: string;
  readonly plot?: string;
}

export interface PictureJob {
  readonly file: string | undefined;
  readonly series: Series;
  readonly detection: Detection;
}

/** For a long series or a slow cost, an extra may be far more work than the detection. */
const EXTRA_MILLISECONDS = 4000;

/** The command that made a report, and the name of its data. */
export function reportOrigin(file = "-", { args }: Session): ReportOptions {
  const command = shellCommand(["breakline", ...args]);
  return { command, source: file === "-" ? undefined : basename(file) };
}

/** Works out something that a report can do without, for as long as that is worth waiting for. */
function extra<Result>(
  name: string,
  { terminal }: Session,
  work: (settings: ContextSettings) => Result,
): Result | undefined {
  const deadline = performance.now() + EXTRA_MILLISECONDS;
  const signal = {
    get aborted() {
      return performance.now() > deadline;
    },
  };
  try {
    return withProgress(terminal, name, (onProgress) => work({ signal, onProgress }));
  } catch (error) {
    if (!isBreaklineError(error)) throw error;
    const reason = error.code === "aborted" ? "It is slow for this data." : error.message;
    printWarnings(terminal, [
      { code: "report-extra", message: `The report leaves out the ${name}. ${reason}` },
    ]);
    return undefined;
  }
}

/** The score curve and the penalty path, where the detection came from a cost of the catalogue. */
function costExtras({ series, detection }: PictureJob, session: Session): ReportOptions {
  const { catalogue } = session;
  const { options, changes, details } = detection;
  const hasSearched = details.explanation !== undefined;
  if (!hasSearched || !catalogue.costs.some(({ id }) => id === options.cost)) return {};
  const hasCurve = details.panels?.some((panel) => panel.kind === "curve" && !panel.overlay);
  const curve = hasCurve
    ? undefined
    : extra("score curve", session, (settings) =>
        scoreCurve(series, detection, settings, catalogue),
      );
  const names = [...Object.keys(seriesOptions), "cost", "costOptions", "minSize"];
  const same = Object.fromEntries(names.map((name) => [name, options[name]]));
  const maxChanges = Math.max(12, Math.ceil(1.5 * changes.length) + 4);
  return {
    panels: curve && [curve],
    path: extra("penalty path", session, (settings) =>
      path(series, { ...same, maxChanges, ...settings }, catalogue),
    ),
  };
}

export async function writePictures(
  { report, plot }: PictureFiles,
  job: PictureJob,
  session: Session,
): Promise<void> {
  const { file, series, detection } = job;
  if (plot !== undefined) {
    const draw = /\.png$/i.test(plot) ? (await import("@breakline/report/png")).pngPlot : svgPlot;
    writeWholeFile(plot, draw(series, detection));
  }
  if (report !== undefined) {
    writeWholeFile(
      report,
      htmlReport(series, detection, {
        ...reportOrigin(file, session),
        ...costExtras(job, session),
      }),
    );
  }
}
