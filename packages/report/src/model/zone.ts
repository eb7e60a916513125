import { timeLabel, type Series } from "@breakline/core";

const ZONE = /(?<=\d\d:\d\d(?::[\d.]+)?) ?(?:Z|([-+])(\d\d):?(\d\d)?)$/;

export interface Zoned {
  /** Its times are those of a clock in the zone, and its labels name no zone. */
  readonly shown: Series;
  /** Such as "UTC+09:00". Absent where the times name none. */
  readonly zone?: string;
}

function offsetMinutes(label: string): number | undefined {
  const match = ZONE.exec(label);
  if (!match) return undefined;
  const [, sign, hours = 0, minutes = 0] = match;
  return (sign === "-" ? -1 : 1) * (60 * Number(hours) + Number(minutes));
}

function zoneName(offset: number): string {
  const clock = new Date(60_000 * Math.abs(offset)).toISOString().slice(11, 16);
  return offset === 0 ? "UTC" : `UTC${offset < 0 ? "-" : "+"}${clock}`;
}

function layoutFor(times: Float64Array): string {
  const needs = (unit: number): boolean => times.some((time) => Math.abs(time % unit) > 0);
  return `0000-00-00 00:00${needs(1000) ? ":00.000" : needs(60_000) ? ":00" : ""}`;
}

/** Puts all times in one zone: the one that they share, or else UTC. */
export function inOneZone(series: Series): Zoned {
  const { time } = series;
  if (!time?.isDate || !time.values) return { shown: series };
  const labels = time.labels ?? [0, 1].map((row) => timeLabel(series, row) ?? "");
  const offsets = new Set(labels.filter(Boolean).map(offsetMinutes));
  if ([...offsets].every((offset) => offset === undefined)) return { shown: series };
  const [offset = 0] = offsets.size === 1 ? offsets : [];
  const values = time.values.map((at) => at + 60_000 * offset);
  const local = { name: time.name, isDate: true, values, labelExample: layoutFor(values) };
  return { shown: { ...series, time: local }, zone: zoneName(offset) };
}
