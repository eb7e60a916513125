import { formatCsv } from "@breakline/io";
import { formatNumber } from "@breakline/report/internal";
import { printable, type Style } from "../output/style.js";
import type { SeriesAlarm } from "./watcher.js";

export const ALARM_CSV_HEADER =
  "status,index,time,column,before,after,detectedAt,detectedTime,score,probability\n";

export function formatAlarm(
  alarm: SeriesAlarm,
  format: "table" | "json" | "csv",
  style: Style,
): string {
  if (format === "json") return `${JSON.stringify(alarm)}\n`;
  const { status, index, time, detectedAt, detectedTime, score, probability, sizes = [] } = alarm;
  const { column, before, after } = sizes[0];
  const series = alarm.series === undefined ? [] : [alarm.series];
  if (format === "csv")
    return formatCsv([
      [
        ...series,
        status,
        index,
        time,
        column,
        before,
        after,
        detectedAt,
        detectedTime,
        score,
        probability,
      ],
    ]);
  const place = (row: number, label?: string): string =>
    label ? `${label} (index ${row})` : `index ${row}`;
  const sentence = `${[...series, column].join(":")} changed at ${place(index, time)}, from ${formatNumber(before)} to ${formatNumber(after)}; seen at ${place(detectedAt, detectedTime)}`;
  return `${(status === "confirmed" ? style.red : style.yellow)(status)}: ${printable(sentence)}\n`;
}
