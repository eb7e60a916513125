import { invalidOption, type Panel } from "@breakline/core";
import { requireWithin } from "@breakline/core/internal";
import { curveOver } from "../shared/panels.js";
import type { VarProblem } from "../shared/problem.js";
import { untilCountRepeats } from "../shared/repeat.js";
import type { Located } from "../shared/run.js";
import { settle, thin, type Candidate } from "../shared/screen.js";
import type { Segments } from "../shared/segments.js";
import { singleSearch } from "../shared/single-search.js";
import type { WindowOptions } from "./options.js";

const LEAST_USUAL_WINDOW = 60;
const AUTO_POWERS = [1, 0.9, 0.8, 0.7, 0.6, 0.5];
const FAST_SCAN_SPLITS = 15;
/** A lasso takes about as long as a low-rank fit would with this many predictors, for each coefficient. */
const LASSO_WORK = 50;
const MOST_CURVE_POINTS = 2000;

/** Refuses a scan whose fits would take more than a few minutes. */
function requireAffordable(
  scanned: Segments,
  windows: number,
  splits: number,
  scan: WindowOptions["scan"],
): void {
  const { data, minSize } = scanned.problem;
  const workPerCell = scanned.fit(0, minSize).parts
    ? data.covariates.length
    : Math.min(LASSO_WORK, data.covariates.length);
  const workPerFit = 4000 + data.responses.length * data.covariates.length * workPerCell;
  requireWithin(windows * (scan === "fast" ? Math.min(FAST_SCAN_SPLITS, splits) : splits), {
    subject: "A scan of so many columns",
    unit: "splits to fit",
    limit: Math.floor(4e9 / workPerFit),
    instead: "Set a larger `window` and `step`, leave `scan` fast, or use the method var-tbss.",
  });
}

/** The best split of each window over `[start, end)`, whether or not it holds a change. */
export function scanWindows(
  scanned: Segments,
  [start, end]: readonly [number, number],
  wanted: number,
  options: WindowOptions,
): Candidate[] {
  const { problem } = scanned;
  const size = Math.min(wanted, end - start);
  const { step = Math.max(1, size >> 2), scan } = options;
  if (2 * step > wanted)
    throw invalidOption("step", step, `at most half of the \`window\`, which is ${wanted}`);
  const trim = Math.max(2, Math.floor(size / 5));
  const count = 1 + Math.ceil((end - start - size) / step);
  requireAffordable(scanned, count, size - 2 * trim, scan);
  return Array.from({ length: count }, (_, k) => {
    const first = Math.min(start + k * step, end - size);
    problem.context.progress((0.8 * first) / problem.data.rows);
    const { row, strength } = singleSearch(scanned, [first, first + size], trim, scan);
    // A change too near an end of the series is still worth a candidate at the nearest row allowed.
    return {
      row: Math.min(end - problem.minSize, Math.max(start + problem.minSize, row)),
      strength,
    };
  });
}

function gainPanel(problem: VarProblem, found: readonly Candidate[]): Panel {
  const rising = found
    .toSorted((a, b) => a.row - b.row || a.strength - b.strength)
    .filter(({ row }, k, all) => row !== all[k + 1]?.row);
  const [rows, gains] = [rising.map(({ row }) => row), rising.map(({ strength }) => strength)];
  return curveOver(problem, ["Best split of each window", "gain"], rows, gains, problem.penalty);
}

/** Takes a candidate from each window under the model of `scanned`, and screens them under that of `segments`. */
export function locateInWindows(
  scanned: Segments,
  segments: Segments,
  options: WindowOptions,
): Located & { readonly chosen: { readonly window: number } } {
  const { problem } = segments;
  const { rows, order } = problem.data;
  function atSize(size: number): Located & { readonly chosen: { readonly window: number } } {
    const found = scanWindows(scanned, [0, rows], size, options);
    const candidates = thin(found, problem);
    const chosen = { window: Math.min(rows, size) };
    return {
      segments,
      changePoints: settle(segments, candidates),
      candidates,
      chosen,
      panels: [gainPanel(problem, found)],
    };
  }
  const { window = Math.max(LEAST_USUAL_WINDOW, 2 * Math.floor(Math.sqrt(rows + order)) + 1) } =
    options;
  if (window !== "auto") return atSize(window);
  const least = 2 * Math.max(problem.minSize, options.step ?? 0);
  return untilCountRepeats(
    AUTO_POWERS.map((power) => Math.max(least, Math.floor(0.5 * rows ** power))),
    atSize,
  );
}

/** The best split of the whole series, which is a change if it gains more than the penalty. */
export function locateSingle(
  scanned: Segments,
  segments: Segments,
  { scan }: WindowOptions,
): Located {
  const { problem } = segments;
  const { rows } = problem.data;
  const trim = Math.max(problem.minSize, Math.floor(rows / 20));
  requireAffordable(scanned, 1, rows - 2 * trim, scan);
  const { row } = singleSearch(scanned, [0, rows], trim, scan);
  const gain = segments.gain(0, row, rows);

  const { profile } = scanned.handover(
    scanned.fit(0, row),
    scanned.fit(row, rows),
    trim,
    rows - trim,
  );
  const step = Math.ceil(profile.length / MOST_CURVE_POINTS);
  const splits = Array.from(
    { length: Math.ceil(profile.length / step) },
    (_, k) => trim + k * step,
  );
  const extraLoss = (split: number): number =>
    scan === "exact"
      ? scanned.gain(0, row, rows) - scanned.gain(0, split, rows)
      : profile[split - trim] - profile[row - trim];
  return {
    segments,
    changePoints: gain > problem.penalty ? [row] : [],
    candidates: [row],
    tuning: { gain },
    panels: [
      curveOver(problem, ["Loss of each split", "extra loss"], splits, splits.map(extraLoss)),
    ],
  };
}
