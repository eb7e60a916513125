export const DAY = 86_400_000;

const MONTH_LENGTHS = [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];
const DAYS_IN_400_YEARS = 146_097;
const DAYS_BEFORE_1970 = 719_468;

/** Milliseconds since 1970 at the start of a day in UTC; NaN where there is no such day. */
export function dayStart(year: number, month: number, day: number): number {
  const isLeap = year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0);
  const length = MONTH_LENGTHS[month - 1] + (month === 2 && isLeap ? 1 : 0);
  if (!(day >= 1 && day <= length)) return NaN;
  // Years that begin in March end with the leap day. This is several times as fast as Date.UTC.
  const marchYear = month > 2 ? year : year - 1;
  const era = Math.floor(marchYear / 400);
  const yearOfEra = marchYear - era * 400;
  const dayOfYear = Math.floor((153 * ((month + 9) % 12) + 2) / 5) + day - 1;
  const leapDays = Math.floor(yearOfEra / 4) - Math.floor(yearOfEra / 100);
  const days = era * DAYS_IN_400_YEARS + yearOfEra * 365 + leapDays + dayOfYear;
  return (days - DAYS_BEFORE_1970) * DAY;
}

/** Milliseconds since midnight; NaN where there is no such time. */
export function clockTime(hour: number, minute: number, second: number): number {
  const isValid = hour <= 24 && minute < 60 && second < 61;
  return isValid ? (hour * 60 + minute) * 60_000 + Math.round(second * 1e6) / 1000 : NaN;
}

/** The Monday of an ISO week; the first week is the one with 4 January. */
export function weekStart(year: number, week: number): number {
  const fourth = dayStart(year, 1, 4);
  const daysSinceMonday = (new Date(fourth).getUTCDay() + 6) % 7;
  return week >= 1 && week <= 53 ? fourth + ((week - 1) * 7 - daysSinceMonday) * DAY : NaN;
}

/** English, German, French, Spanish, Italian, Portuguese and Dutch. */
const MONTH_NAMES = [
  "january januar jänner janvier enero gennaio janeiro januari",
  "february februar février febrero febbraio fevereiro februari",
  "march märz mrz mars marzo março maart mrt",
  "april avril abril aprile",
  "may mai mayo maggio maio mei",
  "june juni juin junio giugno junho",
  "july juli juillet julio luglio julho",
  "august août agosto augustus",
  "september septembre septiembre settembre setembro",
  "october oktober octobre octubre ottobre outubro",
  "november novembre noviembre novembro",
  "december dezember décembre diciembre dicembre dezembro",
];

/** 1 to 12 for a month's name or its first three or more letters; otherwise NaN. */
export function monthNumber(name: string): number {
  if (name.length < 3) return NaN;
  const start = ` ${name.toLowerCase()}`;
  return MONTH_NAMES.findIndex((names) => ` ${names}`.includes(start)) + 1 || NaN;
}

/** A time with no zone in ISO form, to the day or to the second or finer. */
export function isoLabel(at: number, withClock: boolean): string {
  const iso = new Date(at).toISOString();
  return withClock ? iso.replace("T", " ").replace(/(\.000)?Z$/, "") : iso.slice(0, 10);
}

/** Milliseconds since midnight as 13:05:09, with a fraction only where there is one. */
export function clockLabel(time: number): string {
  const part = (unit: number, digits = 2, limit = 60): string =>
    String(Math.floor(time / unit) % limit).padStart(digits, "0");
  return `${part(3_600_000)}:${part(60_000)}:${part(1000)}${time % 1000 < 1 ? "" : `.${part(1, 3, 1000)}`}`;
}
