import { DAY, isoLabel } from "../cells/calendar.js";
import type { Cell } from "../cells/kind.js";
import type { RawColumn } from "../table/raw-column.js";
import { toCell } from "../table/records.js";

/** What the whole numbers of a column count. `digits` are the decimals of a second: 3 for ms. */
export type Meaning =
  | { readonly kind: "timestamp"; readonly digits: number; readonly zone?: string }
  | { readonly kind: "clock" | "duration"; readonly digits: number }
  /** Periods since 1970, with a frequency as pandas names it. */
  | { readonly kind: "period"; readonly frequency: string };

export const UNIT_DIGITS: Readonly<Record<string, number>> = { s: 0, ms: 3, us: 6, ns: 9 };

/** Zones change their offset only on a quarter of an hour. */
const OFFSET_SPAN = 900_000;
const WEEKDAYS = ["SUN", "MON", "TUE", "WED", "THU", "FRI", "SAT"];

type Count = number | bigint;

function isCount(value: unknown): value is Count {
  return typeof value === "bigint" || Number.isFinite(value);
}

/** Whole seconds as milliseconds, and the digits of the rest. */
function splitSeconds(count: Count, digits: number): [at: number, fraction: string] {
  const [whole, unit] = [BigInt(count), 10n ** BigInt(digits)];
  const rest = ((whole % unit) + unit) % unit;
  return [
    Number((whole - rest) / unit) * 1000,
    rest === 0n ? "" : String(rest).padStart(digits, "0"),
  ];
}

/** Gives the zone's offset at an instant, as "+09:00". An unknown zone counts as UTC. */
function offsetReader(zone: string): (at: number) => string {
  if (/^[-+]\d\d:\d\d$/.test(zone)) return () => zone;
  let format: Intl.DateTimeFormat;
  try {
    format = new Intl.DateTimeFormat("en-US", { timeZone: zone, timeZoneName: "longOffset" });
  } catch {
    return () => "Z";
  }
  if (format.resolvedOptions().timeZone === "UTC") return () => "Z";
  let [span, offset] = [NaN, ""];
  return (at) => {
    if (Math.floor(at / OFFSET_SPAN) === span) return offset;
    span = Math.floor(at / OFFSET_SPAN);
    return (offset = /GMT([-+]\d\d:\d\d)/.exec(format.format(at))?.[1] ?? "+00:00");
  };
}

function offsetMilliseconds(offset: string): number {
  const minutes = Number(offset.slice(1, 3)) * 60 + Number(offset.slice(4));
  return (offset.startsWith("-") ? -minutes : minutes) * 60_000;
}

/** Writes all instants alike, with as many decimals as any needs. */
function instantWriter(
  counts: readonly Count[],
  digits: number,
  zone: string | undefined,
): (count: Count) => string {
  const areMultiples = (unit: bigint): boolean =>
    counts.every((each) => BigInt(each) % unit === 0n);
  const shown =
    [0, 3, 6].find((kept) => kept >= digits || areMultiples(10n ** BigInt(digits - kept))) ?? 9;
  const offsetAt = zone === undefined ? () => "" : offsetReader(zone);
  const isDays = offsetAt(0).length < 2 && areMultiples(86_400n * 10n ** BigInt(digits));
  return (count) => {
    const [at, fraction] = splitSeconds(count, digits);
    if (isDays) return isoLabel(at, false);
    const offset = offsetAt(at);
    const decimals = shown > 0 ? `.${fraction.padEnd(shown, "0").slice(0, shown)}` : "";
    return isoLabel(at + offsetMilliseconds(offset), true) + decimals + offset;
  };
}

function periodWriter(frequency: string): (count: Count) => Cell {
  const [, unit, anchor] = /^\d*([a-z]*)-?(\w*)/i.exec(frequency) ?? [];
  const year = (count: number, perYear: number): number => 1970 + Math.floor(count / perYear);
  const part = (count: number, perYear: number): number => ((count % perYear) + perYear) % perYear;
  const day = (days: number): string => isoLabel(days * DAY, false);
  const every = (milliseconds: number) => (count: number) => isoLabel(count * milliseconds, true);
  // 1 January 1970 was a Thursday. A week is labelled by its first day.
  const writers: [RegExp, (count: number) => Cell][] = [
    [/^[YA]E?$/, (count) => 1970 + count],
    [/^QE?$/, (count) => `${year(count, 4)}-Q${part(count, 4) + 1}`],
    [/^ME?$/, (count) => `${year(count, 12)}-${String(part(count, 12) + 1).padStart(2, "0")}`],
    [/^W$/, (count) => day(7 * count - 10 + Math.max(0, WEEKDAYS.indexOf(anchor)))],
    [/^weeks$/, (count) => day(7 * count)],
    [/^B$/, (count) => day(7 * Math.floor((count + 3) / 5) + part(count + 3, 5) - 3)],
    [/^D$/, day],
    [/^h$/i, every(3_600_000)],
    [/^(min|T)$/, every(60_000)],
    [/^s$/i, every(1000)],
    [/^(ms|L)$/, every(1)],
  ];
  const write = writers.find(([pattern]) => pattern.test(unit))?.[1] ?? Number;
  return (count) => write(Number(count));
}

function writerFor(meaning: Meaning, values: ArrayLike<unknown>): (count: Count) => Cell {
  if (meaning.kind === "period") return periodWriter(meaning.frequency);
  if (meaning.kind === "duration") return (count) => Number(count) / 10 ** meaning.digits;
  const counts = Array.from(values).filter(isCount);
  if (meaning.kind === "timestamp") return instantWriter(counts, meaning.digits, meaning.zone);
  // One second among them keeps times that are all midnight from being written as days.
  const write = instantWriter([10 ** meaning.digits, ...counts], meaning.digits, undefined);
  return (count) => write(count).slice(11);
}

/** NumPy and pandas write the least 64-bit integer for a time that is missing. */
const NOT_A_TIME = -(2n ** 63n);

/** Adds the values of a format that has types. */
export function appendTyped(
  column: RawColumn,
  values: ArrayLike<unknown>,
  meaning?: Meaning,
): void {
  if (!meaning) {
    for (let row = 0; row < values.length; row++) column.push(toCell(values[row]));
    return;
  }
  column.isTimeOfDay = meaning.kind === "clock";
  const present = Array.from(values, (value) => (value === NOT_A_TIME ? null : value));
  const write = writerFor(meaning, present);
  for (const value of present) column.push(isCount(value) ? write(value) : toCell(value));
}
