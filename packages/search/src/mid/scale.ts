import { invalidInput, originalRow, type Column, type Series } from "@breakline/core";
import { madNoise, mean } from "@breakline/core-stats";
import { differences, lineRoundingError, meanProducts } from "@breakline/core-stats/internal";
import { rescale, standardise } from "@breakline/core-stats/internal";
import type { MidOptions } from "./options.js";

function anscombe(series: Series, { name, values }: Column): Float64Array {
  const at = values.findIndex((value) => value < 0);
  if (at < 0) return values.map((value) => 2 * Math.sqrt(value + 3 / 8));
  const row = originalRow(series, at);
  const message = `\`anscombe\` is for counts, but row ${row} of column "${name}" is ${values[at]}.`;
  throw invalidInput(message, { row, column: name, option: "anscombe" });
}

/** Rows that do not fill a last block are left out. */
function blockMeans(values: Float64Array, size: number): Float64Array {
  if (size === 1) return values;
  return Float64Array.from({ length: Math.floor(values.length / size) }, (_, block) =>
    mean(values.subarray(block * size, (block + 1) * size)),
  );
}

export function rowNumbers(rows: number): Float64Array {
  return new Float64Array(rows).map((_, row) => row);
}

/** The columns in units of their noise. Those that the model fits exactly are left out. */
export function scaledColumns(series: Series, options: MidOptions): Column[] {
  return series.columns.flatMap((column) => {
    const stabilised = options.anscombe ? anscombe(series, column) : column.values;
    const values = blockMeans(stabilised, options.preAverage);
    const isSlope = options.model === "slope";
    const noise = Math.max(
      madNoise(values, isSlope ? 2 : 1),
      isSlope ? lineRoundingError(values, rowNumbers(values.length)) : 0,
    );
    return noise > 0 ? [{ name: column.name, values: rescale(values, values[0], noise) }] : [];
  });
}

const MOST_COLUMNS_COMPARED = 200;
/** The variance of the summed contrast may exceed that for independent columns by this factor. */
const MOST_INFLATION = 1.5;

/** Whether the noise is so correlated across columns that the threshold for the l2 norm fails. */
export function isCrossCorrelated(columns: readonly Float64Array[]): boolean {
  const steps = columns
    .slice(0, MOST_COLUMNS_COMPARED)
    .map((values) => standardise(differences(values)).values);
  const count = steps.length;
  const squares = meanProducts(steps).data.reduce((total, r) => total + r * r, 0);
  // By chance, the squared correlation of two differenced noises averages 1.5 / n.
  const byChance = (1.5 * count * (count - 1)) / steps[0].length;
  return (squares - byChance) / count > MOST_INFLATION;
}
