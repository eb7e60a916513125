import type { Result } from "./run.js";

const SECONDS: readonly (readonly [RegExp, number])[] = [
  [/^(ps|picoseconds?)$/, 1e-12],
  [/^(ns|nsec|nanos|nanoseconds?)$/, 1e-9],
  [/^([uµμ]s|usec|micros|microseconds?)$/, 1e-6],
  [/^(ms|msec|millis|milliseconds?)$/, 1e-3],
  [/^(s|secs?|seconds?)$/, 1],
  [/^(mins?|minutes?)$/, 60],
  [/^(h|hr|hours?)$/, 3600],
];
const OPERATION = /^(1|ops?|operations?|it|iters?|iterations?|calls?)?$/;

const secondsIn = (unit: string): number | undefined =>
  SECONDS.find(([pattern]) => pattern.test(unit.toLowerCase()))?.[1];

/** A small "b" may be bits, so it is left alone. */
function bytesIn(unit: string): number | undefined {
  if (/^bytes?$/i.test(unit)) return 1;
  const match = /^(?:([kKMGT])(i?))?B$/.exec(unit);
  if (!match) return undefined;
  return (match[2] ? 1024 : 1000) ** " KMGT".indexOf(match[1]?.toUpperCase() ?? " ");
}

/** Times become "s", sizes "B", and rates "ops/s", "B/s" or another "…/s". Other units stay. */
export function standardUnit(written: string): { unit: string; factor: number } {
  const text = written.trim().replace(/^hz$/i, "ops/s");
  const [top, bottom = "", ...rest] = text.split(/\s*\/\s*| per /);
  const [seconds, bytes, per] = [secondsIn(top), bytesIn(top), secondsIn(bottom)];
  if (rest.length > 0) return { unit: text, factor: 1 };
  if (OPERATION.test(bottom.toLowerCase())) {
    if (seconds) return { unit: "s", factor: seconds };
    if (bytes) return { unit: "B", factor: bytes };
  }
  if (!per || seconds) return { unit: text, factor: 1 };
  const counted = bytes ? "B" : OPERATION.test(top.toLowerCase()) ? "ops" : top;
  return { unit: `${counted}/s`, factor: (bytes ?? 1) / per };
}

export function inStandardUnit(result: Result): Result {
  if (!result.unit) return { ...result, unit: undefined };
  const { unit, factor } = standardUnit(result.unit);
  // Rounded, so that 2150.11 ms is stored as 2.15011 s.
  const value = factor === 1 ? result.value : Number((result.value * factor).toPrecision(15));
  return { ...result, value, unit };
}
