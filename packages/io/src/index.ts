export { readLimits } from "./limits.js";
export { readSeries, streamRows, type Source } from "./node/read.js";
export { writeWholeFile } from "./node/whole-file.js";
export type { ReadOptions } from "./options.js";
export { parseSeries } from "./read.js";
export type { StreamedRow } from "./stream/row-reader.js";
export type { RowStreamOptions } from "./stream/row-stream.js";
export { formatCsv, type CsvCell } from "./write/csv.js";

export * from "./deprecated.js";
