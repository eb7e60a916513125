import { invalidInput, type Series } from "@breakline/core";
import { defineKernel, type Layout, type Workspace } from "@breakline/core-linalg/internal";
import { madNoise, median } from "@breakline/core-stats";
import { clipOutliers, rescale } from "@breakline/core-stats/internal";
import { binary, type Functions } from "../generated/distances.js";

const kernel = /* @__PURE__ */ defineKernel<Functions>(binary);

/** The kernel works in whole steps, and so reads and writes this far beyond the last row. */
export const PADDING = 8;

/** Rows, and how to measure between them. */
export interface Points {
  readonly rows: number;
  readonly columns: readonly Float64Array[];
  /** The Euclidean distance is raised to this power. */
  readonly exponent: number;
  /** Whether the columns are those of a matrix of distances, already raised to the power. */
  readonly isMatrix?: boolean;
}

export interface ScaledPoints extends Points {
  /** What a distance of 1 is in the units in which results are reported. */
  readonly unit: number;
}

/** Distances to a value much further out would drown all the others in rounding error. */
const FURTHEST_RANGES = 1e6;

/** Centres the columns, and divides each by its own noise or all by the largest noise. */
export function scaledPoints(series: Series, exponent: number, standardise: boolean): ScaledPoints {
  const clipped = series.columns.map(({ values }) => clipOutliers(values, FURTHEST_RANGES));
  const noises = clipped.map((values) => madNoise(values) || 1);
  const largest = noises.reduce((a, b) => Math.max(a, b));
  const columns = clipped.map((values, j) =>
    rescale(values, median(values), standardise ? noises[j] : largest),
  );
  return { rows: series.rows, columns, exponent, unit: standardise ? 1 : largest ** exponent };
}

/** Reads the series as the matrix of the distances between its rows. */
export function matrixPoints({ rows, columns }: Series, exponent: number): ScaledPoints {
  if (columns.length !== rows) {
    const message = `With \`distanceMatrix\` the data must be square and complete, but it has ${rows} usable rows and ${columns.length} columns.`;
    throw invalidInput(message);
  }
  let largest = 0;
  for (const { values } of columns) for (const value of values) largest = Math.max(largest, value);
  columns.forEach(({ name, values }, j) => {
    const row = values.findIndex((value, i) => {
      const mirrored = i === j ? 0 : columns[i].values[j];
      return value < 0 || Math.abs(value - mirrored) > 1e-6 * largest;
    });
    if (row < 0) return;
    const message = `With \`distanceMatrix\` the data must be symmetric and not negative, with zeros on the diagonal. Row ${row} of column "${name}" breaks that.`;
    throw invalidInput(message, { row, column: name });
  });
  const raised = columns.map(({ values }, j) =>
    values.map((value, i) => ((value + columns[i].values[j]) / 2 / largest) ** exponent),
  );
  return { rows, columns: raised, exponent, isMatrix: true, unit: largest ** exponent };
}

/** The points of the given rows, in the given order. */
export function pickPoints(points: Points, rows: Int32Array): Points {
  const { columns, exponent, isMatrix } = points;
  const sources = isMatrix ? Array.from(rows, (row) => columns[row]) : columns;
  const picked = sources.map((values) => {
    const column = new Float64Array(rows.length);
    for (let i = 0; i < rows.length; i++) column[i] = values[rows[i]];
    return column;
  });
  return { rows: rows.length, columns: picked, exponent, isMatrix };
}

/** A copy of the rows `[start, end)`, which wrap around beyond the last. */
export function slicePoints(points: Points, start: number, end: number): Points {
  const rows = new Int32Array(end - start);
  for (let i = 0; i < rows.length; i++) rows[i] = (start + i) % points.rows;
  return pickPoints(points, rows);
}

export interface Distances<Given extends Layout> extends Workspace<Functions, Given> {
  /** Where `measure` leaves its distances. */
  readonly line: Float64Array;
}

/** The distance kernel on these points, with further buffers. */
export function openDistances<const Given extends Layout>(
  { rows, columns, exponent, isMatrix }: Points,
  layout: Given,
): Distances<Given> {
  const length = rows + PADDING;
  const own = {
    points: [Float64Array, length * columns.length],
    line: [Float64Array, length],
  } as const;
  const workspace = kernel.open({ ...own, ...layout });
  const { points, line } = (workspace as Workspace<Functions, typeof own>).buffers;
  columns.forEach((values, j) => points.set(values, j * length));
  const power = isMatrix ? 0 : exponent;
  workspace.functions.bind(points.byteOffset, length, columns.length, power, line.byteOffset);
  return { ...(workspace as Workspace<Functions, Given>), line };
}
