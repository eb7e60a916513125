import { CONTRACT_VERSION, defineDetector, invalidOption, originalRow } from "@breakline/core";
import { segmentBounds } from "@breakline/core";
import type { ChangeSize, Column, Details, SegmentParameters, Series } from "@breakline/core";
import { sizesBetween } from "@breakline/core/internal";
import { warnIfSerial } from "@breakline/core-stats/internal";
import { fitBrokenLine } from "../broken-line.js";
import { Contrasts } from "./contrast.js";
import { midOptions, type MidOptions, type Norm } from "./options.js";
import { isCrossCorrelated, rowNumbers, scaledColumns } from "./scale.js";
import { searchWithNorm, type NormSearch } from "./search.js";
import { columnThreshold } from "./threshold.js";

/** From this share of moving columns on, the l2 norm has more power. */
const DENSE_SHARE = 0.6;
const LEAST_BLOCKS = 4;

export interface MidDetails extends Details {
  readonly norm: Norm;
  /** The largest share of the columns that one change moved. */
  readonly sparsity: number;
  /** For each change, the rows in which it was isolated, both ends included. */
  readonly detectionIntervals: readonly (readonly [number, number])[];
}

/** For each change, the columns whose own contrast between its neighbours is large, clearest first. */
function movedColumns(
  { found }: NormSearch,
  columns: readonly Column[],
  contrasts: Contrasts,
): string[][] {
  const rows = columns[0].values.length;
  const least = columnThreshold(contrasts.model, rows);
  return found.map(({ index }, i) => {
    const [start, end] = [found[i - 1]?.index ?? 0, found[i + 1]?.index ?? rows];
    return columns
      .map(({ name, values }) => ({ name, contrast: contrasts.at(values, start, index, end) }))
      .filter(({ contrast }) => contrast > least)
      .sort((a, b) => b.contrast - a.contrast)
      .map(({ name }) => name);
  });
}

function fitSlopes(
  { rows, columns }: Series,
  changePoints: readonly number[],
): SegmentParameters[] {
  const lines = columns.map(({ values }) => fitBrokenLine(values, rowNumbers(rows), changePoints));
  return segmentBounds(changePoints, rows).map(([start, end]) => ({
    slope: lines.map((line) => (end > 1 ? line[end - 1] - line[end - 2] : 0)),
    startLevel: lines.map((line) => line[start]),
    endLevel: lines.map((line) => line[end - 1]),
  }));
}

/** The line is unbroken, so only its slope moves. */
function slopeSizes(
  { columns }: Series,
  moved: readonly string[],
  before: SegmentParameters,
  after: SegmentParameters,
): ChangeSize[] {
  const names = columns.map(({ name }) => name);
  return (moved.length > 0 ? moved : names).flatMap((name) =>
    sizesBetween({ slope: before.slope }, { slope: after.slope }, names.indexOf(name), name),
  );
}

function checkOptions({ preAverage, permutations, threshold }: MidOptions, rows: number): void {
  const most = Math.floor(rows / LEAST_BLOCKS);
  if (preAverage > most)
    throw invalidOption("preAverage", preAverage, `at most ${most} for ${rows} rows`);
  if (permutations > 0 && threshold !== undefined) {
    throw invalidOption("threshold", threshold, "left out when `permutations` is set");
  }
}

/**
 * Multivariate Isolate-Detect.
 *
 * @example
 * const { series } = simulate("steps", { rows: 100, at: [60], size: 8 });
 * mid(series).changePoints; // => [ 60 ]
 */
export const mid = defineDetector<typeof midOptions, MidDetails>({
  contractVersion: CONTRACT_VERSION,
  id: "mid",
  summary: "Frequent steps or bends in any subset of many columns, isolated one at a time",
  citation:
    'Anastasiou and Papanastasiou, "Generalized multiple change-point detection in the structure of multivariate, possibly high-dimensional, data sequences"',
  input: { minRows: LEAST_BLOCKS },
  options: midOptions,
  run(series, options, context) {
    checkOptions(options, series.rows);
    const columns = scaledColumns(series, options);
    if (columns.length === 0) return { changes: [] };
    const values = columns.map((column) => column.values);
    const contrasts = new Contrasts(options.model, values[0].length);

    const mayRerun = options.norm === "auto" && columns.length > 1;
    const firstNorm = options.norm === "auto" ? "max" : options.norm;
    let search = searchWithNorm(
      values,
      contrasts,
      firstNorm,
      options,
      context.within(0, mayRerun ? 0.5 : 1),
    );
    let moved = movedColumns(search, columns, contrasts);
    const sparsity = moved.reduce((most, { length }) => Math.max(most, length), 0) / columns.length;
    if (mayRerun && sparsity >= DENSE_SHARE) {
      search = searchWithNorm(values, contrasts, "l2", options, context.within(0.5, 1));
      moved = movedColumns(search, columns, contrasts);
    }
    const { norm, threshold, found } = search;
    if (norm === "l2" && threshold !== undefined && isCrossCorrelated(values)) {
      const message =
        "The columns' noise is correlated, so the l2 norm may raise false alarms. Set `norm` to max, or use `permutations`.";
      context.warn("correlated-columns", message);
    }

    const block = options.preAverage;
    const changePoints = found.map(({ index }) => index * block);
    const parameters = options.model === "slope" ? fitSlopes(series, changePoints) : undefined;
    const changes = found.map(({ contrast, pValue }, i) => ({
      index: changePoints[i],
      score: contrast,
      pValue,
      columns: moved[i],
      sizes: parameters && slopeSizes(series, moved[i], parameters[i], parameters[i + 1]),
    }));
    const spans = found.map(({ start, end }) => [start * block, end * block - 1] as const);
    if (options.model !== "slope" && options.preAverage === 1)
      warnIfSerial(series, changes, context);
    return {
      changes,
      parameters,
      chosen: { threshold },
      details: {
        explanation: `Isolate-Detect for changes in ${options.model}, with the columns combined by the ${norm} norm.`,
        norm,
        sparsity,
        detectionIntervals: spans.map(([low, high]) => [
          originalRow(series, low),
          originalRow(series, high),
        ]),
        panels: [
          {
            kind: "spans",
            title: "Where each change was isolated",
            lanes: [{ name: "interval", spans }],
          },
        ],
      },
    };
  },
});
