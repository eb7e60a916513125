import { invalidInput, invalidOption, originalRow, timeLabel, type Series } from "@breakline/core";
import { requireWithin } from "@breakline/core/internal";
import { evenCells, findCells, type Cells } from "@breakline/core-stats/internal";

const USUAL_BATCHES = 100;
const BATCH_LIMIT = {
  subject: "bayes-watch",
  unit: "batches",
  limit: 1000,
  instead: "Use a coarser `batch` column or a larger `batchSize`, or the method changeforest.",
};

function labelledBatches(series: Series): Cells {
  const cells = findCells(series);
  const { name = "", values = [] } = series.batch ?? {};
  const seen = new Set<number>();
  for (const first of cells.edges.subarray(0, cells.count)) {
    const row = originalRow(series, first);
    const fault = Number.isNaN(values[first])
      ? "has no label"
      : seen.has(values[first]) && "returns to an earlier batch";
    if (fault) {
      const message = `Row ${row} ${fault} in the \`batch\` column "${name}". The rows of each batch must be labelled and stand together.`;
      throw invalidInput(message, { row, column: name });
    }
    seen.add(values[first]);
  }
  return cells;
}

/** Runs of one time, where times repeat and there are not too many. */
function timeBatches({ time, rows }: Series): Cells | undefined {
  const times = time?.values ?? time?.labels;
  if (!times) return undefined;
  const edges = [0];
  for (let row = 1; row < rows; row++) if (times[row] !== times[row - 1]) edges.push(row);
  const fits = edges.length > 1 && edges.length <= Math.min(rows / 2, BATCH_LIMIT.limit);
  return fits ? { count: edges.length, edges: Int32Array.from([...edges, rows]) } : undefined;
}

export function findBatches(series: Series, batchSize: number | undefined): Cells {
  const { rows, batch } = series;
  if (batchSize !== undefined) {
    if (batch) throw invalidOption("batchSize", batchSize, "left out when `batch` is set");
    const count = Math.ceil(rows / batchSize);
    requireWithin(count, BATCH_LIMIT);
    return { count, edges: new Int32Array(count + 1).map((_, i) => Math.min(rows, i * batchSize)) };
  }
  const cells = batch
    ? labelledBatches(series)
    : (timeBatches(series) ?? evenCells(rows, Math.min(rows, USUAL_BATCHES)));
  requireWithin(cells.count, BATCH_LIMIT);
  return cells;
}

/** Each batch's label, or else its first time, or else its first row. */
export function batchLabels(series: Series, { count, edges }: Cells): string[] {
  const { batch } = series;
  return Array.from(edges.subarray(0, count), (row) => {
    if (batch) return batch.levels?.[batch.values[row]] ?? String(batch.values[row]);
    return timeLabel(series, row) ?? `row ${originalRow(series, row)}`;
  });
}
