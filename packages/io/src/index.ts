export { readLimits } from "./limits.js";
export { readOptions, type ReadOptions } from "./options.js";
export { parseSeries, readSeries } from "./read.js";
export type { Source } from "./source/bytes.js";
export { formatCsv, type CsvCell } from "./write/csv.js";
export { checkWritable, writeWholeFile } from "./write/whole-file.js";
export { readDate } from "./cells/date.js";
export { followFile } from "./source/follow.js";
export { rowStreamOptions, streamRows, type StreamedRow } from "./text/row-stream.js";
