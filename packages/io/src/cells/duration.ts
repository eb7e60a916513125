const NUMBER = String.raw`\d+(?:\.\d+)?`;
/** 2:40 and 1:02:40.5, after days as Python, PostgreSQL, .NET and Slurm write them. */
const CLOCK_FORM =
  /^(?:(\d+)(?: days?,? |[-.](?=\d+:\d\d:)))?(?:(\d+):(?=\d\d:))?(\d+):([0-5]\d(?:[.,]\d+)?)$/;
const ISO_FORM = new RegExp(
  `^P(?=.*\\d)(?:(${NUMBER})D)?(?:T(?:(${NUMBER})H)?(?:(${NUMBER})M)?(?:(${NUMBER})S)?)?$`,
);
const PART = new RegExp(`(${NUMBER}) ?([a-zμ]+),? ?`, "giy");

const UNITS: readonly (readonly [RegExp, number])[] = [
  [/^(ps|picoseconds?)$/, 1e-12],
  [/^(ns|nsecs?|nanoseconds?)$/, 1e-9],
  [/^([uμ]s|[uμ]secs?|microseconds?)$/, 1e-6],
  [/^(ms|msecs?|millis|milliseconds?)$/, 1e-3],
  [/^(s|secs?|seconds?)$/, 1],
  [/^(m|mins?|minutes?)$/, 60],
  [/^(h|hrs?|hours?)$/, 3600],
  [/^(d|days?)$/, 86_400],
  [/^(w|wks?|weeks?)$/, 604_800],
  [/^(y|yrs?|years?)$/, 31_557_600],
];

/** The seconds in a unit of time; otherwise NaN. A lone capital is a million, a watt or the like. */
export function secondsIn(unit: string): number {
  const name = unit.length > 1 ? unit.toLowerCase().replace(/\.$/, "") : unit;
  return UNITS.find(([pattern]) => pattern.test(name))?.[1] ?? NaN;
}

/** Two or more parts, as in 1h2m3.5s or "2 min 40 sec". */
function sumOfParts(text: string): number {
  const parts = [...text.matchAll(PART)];
  if (parts.length < 2 || parts.map(([part]) => part).join("") !== text) return NaN;
  const units = parts.map(([, , unit]) => secondsIn(unit));
  if (units.some((unit, i) => unit >= units[i - 1])) return NaN;
  return parts.reduce((total, [, count], i) => total + Number(count) * units[i], 0);
}

/** Seconds, for a duration written in several parts; otherwise NaN. 2:40 is minutes and seconds. */
export function readDuration(text: string): number {
  const sign = text.startsWith("-") ? -1 : 1;
  const unsigned = sign < 0 ? text.slice(1) : text;
  const match = CLOCK_FORM.exec(unsigned) ?? ISO_FORM.exec(unsigned);
  if (!match) return sign * sumOfParts(unsigned);
  const [, days = "0", hours = "0", minutes = "0", seconds = "0"] = match;
  const wholeMinutes = (Number(days) * 24 + Number(hours)) * 60 + Number(minutes);
  return sign * (wholeMinutes * 60 + Number(seconds.replace(",", ".")));
}
