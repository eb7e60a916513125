import { clockLabel, clockTime, dayStart, isoLabel, monthNumber, weekStart } from "./calendar.js";

export type DateOrder = "dmy" | "mdy" | "ymd";

export interface Moment {
  /** Milliseconds since 1970. A time with no zone counts as UTC. */
  readonly at: number;
  /** In ISO form, as precise as it was written. */
  readonly label: string;
}

const LONGEST_DATE = 64;
const CLOCK =
  /(?:^|T|,? (?:at )?)(\d\d?):(\d\d)(?::(\d\d(?:[.,]\d+)?))? ?([ap]\.?m\.?)? ?(Z|UTC|GMT)? ?(?:([-+])(\d\d):?(\d\d)?)?$/i;
const WEEKDAY = /^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? /i;

function digitsAt(text: string, start: number, count: number): number {
  let value = 0;
  for (let i = start; i < start + count; i++) {
    const digit = text.charCodeAt(i) - 48;
    if (!(digit >= 0 && digit <= 9)) return NaN;
    value = value * 10 + digit;
  }
  return value;
}

/** The commonest ISO forms, without a regular expression: a file may hold millions. Else NaN. */
export function readPlainIso(text: string): number {
  if (text[4] !== "-" || text[7] !== "-") return NaN;
  const day = dayStart(digitsAt(text, 0, 4), digitsAt(text, 5, 2), digitsAt(text, 8, 2));
  if (text.length === 10) return day;
  if ((text[10] !== "T" && text[10] !== " ") || text[13] !== ":") return NaN;
  const end = text[text.length - 1] === "Z" ? text.length - 1 : text.length;
  let second = end === 16 ? 0 : NaN;
  if (end >= 19 && text[16] === ":") second = digitsAt(text, 17, 2);
  if (end > 19) second += text[19] === "." ? digitsAt(text, 20, end - 20) / 10 ** (end - 20) : NaN;
  return day + clockTime(digitsAt(text, 11, 2), digitsAt(text, 14, 2), second);
}

/** Two-digit years run from 1969 to 2068, as in POSIX. */
function fullYear(text: string): number {
  if (!/^(\d\d|\d{4})$/.test(text)) return NaN;
  const year = Number(text);
  return text.length === 4 ? year : year + (year < 69 ? 2000 : 1900);
}

function monthOf(text: string): number {
  return /^\d\d?$/.test(text) ? Number(text) : monthNumber(text);
}

function readDay(text: string, order: DateOrder): number {
  // 1.2.10 is a version.
  if (/^(\d\.\d\d?|\d\d\.\d)\.\d\d$/.test(text)) return NaN;
  const parts = text
    .replace(WEEKDAY, "")
    .replace(/(?<=\d)(st|nd|rd|th)\b/i, "")
    .replace(/^(\d\d?)([a-z]{3})(\d+)$/i, "$1 $2 $3")
    .replace(/^(\d{4})(\d\d)(\d\d)$/, "$1 $2 $3")
    .split(/[-/., 年月]+/);
  if (parts.length !== 3) return NaN;
  const [first, second, third] = parts;
  const build = (year: string, month: string, day: string): number =>
    /^\d\d?日?$/.test(day) ? dayStart(fullYear(year), monthOf(month), parseInt(day)) : NaN;
  if (/^\d{4}$/.test(first)) return build(first, second, third);
  if (!/^\d/.test(first)) return build(third, first, second);
  if (order === "ymd" && third.length <= 2) return build(first, second, third);
  const monthFirst = order === "mdy" && /^\d/.test(second);
  return monthFirst ? build(third, first, second) : build(third, second, first);
}

function moment(at: number, label: (at: number) => string): Moment | undefined {
  return Number.isNaN(at) ? undefined : { at, label: label(at) };
}

let lastDay: { text: string; order: DateOrder; day: Moment | undefined } | undefined;

/** Rows with a time of day share their date with many neighbours, so the last one is remembered. */
function dayMoment(text: string, order: DateOrder): Moment | undefined {
  if (lastDay?.text !== text || lastDay.order !== order) {
    lastDay = { text, order, day: moment(readDay(text, order), (at) => isoLabel(at, false)) };
  }
  return lastDay.day;
}

function readPeriod(text: string): Moment | undefined {
  const quarter = (
    /^(?<year>\d{4})[-/ :]?Q(?<part>[1-4])$/i.exec(text) ??
    /^Q(?<part>[1-4])[-/ ']{0,2}(?<year>\d\d|\d{4})$/i.exec(text) ??
    /^(?<part>[1-4])Q[- ]?(?<year>\d\d|\d{4})$/i.exec(text)
  )?.groups;
  if (quarter) {
    const year = fullYear(quarter.year);
    const at = dayStart(year, 3 * Number(quarter.part) - 2, 1);
    return { at, label: `${year}-Q${quarter.part}` };
  }
  const week = /^(\d{4})-?W(\d\d)$/i.exec(text);
  if (week) return moment(weekStart(+week[1], +week[2]), () => `${week[1]}-W${week[2]}`);
  const month = (
    /^(?<year>\d{4})(?:[-/ ]|-?M(?=\d))(?<part>\d\d?|\p{L}+)$/iu.exec(text) ??
    /^(?<part>\d\d?)[-/](?<year>\d{4})$/.exec(text) ??
    /^(?<part>\p{L}+)[-/ .,']{0,2}(?<year>\d\d|\d{4})$/u.exec(text)
  )?.groups;
  const at = month ? dayStart(fullYear(month.year), monthOf(month.part), 1) : NaN;
  return moment(at, (start) => isoLabel(start, false).slice(0, 7));
}

function clockOf({ 1: hour, 2: minute, 3: second = "0", 4: half }: RegExpExecArray): number {
  const afternoon = half?.toLowerCase().startsWith("p") ? 12 : 0;
  const hours = half ? (Number(hour) % 12) + afternoon : Number(hour);
  return clockTime(hours, Number(minute), Number(second.replace(",", ".")));
}

/** Milliseconds since midnight for a time of day with no date; otherwise NaN. */
export function readClock(text: string): number {
  const clock = text.length <= LONGEST_DATE ? CLOCK.exec(text) : null;
  return clock?.index === 0 ? clockOf(clock) : NaN;
}

/** Reads a date, date and time, week, month or quarter. `order` settles only what the text leaves open. */
export function readDate(text: string, order: DateOrder): Moment | undefined {
  const plain = readPlainIso(text);
  if (!Number.isNaN(plain)) return { at: plain, label: text };
  if (text.length > LONGEST_DATE || !/\d/.test(text)) return undefined;
  const spaced = /[^\S ]| {2}/.test(text) ? text.replace(/\s+/g, " ") : text;
  const clock = spaced.includes(":") ? CLOCK.exec(spaced) : null;
  if (!clock)
    return /^[\d ]+$/.test(spaced) ? undefined : (dayMoment(spaced, order) ?? readPeriod(spaced));

  const day = dayMoment(spaced.slice(0, clock.index), order);
  const sinceMidnight = clockOf(clock);
  if (!day || Number.isNaN(sinceMidnight)) return undefined;
  const { 4: half, 5: utc, 6: sign, 7: hours = "00", 8: minutes = "00" } = clock;
  const offset = sign ? Number(`${sign}1`) * (Number(hours) * 60 + Number(minutes)) * 60_000 : 0;
  const at = day.at + sinceMidnight - offset;
  if (text.startsWith(day.label) && clock[1].length === 2 && !half) return { at, label: text };
  const zone = sign ? `${sign}${hours}:${minutes}` : utc ? "Z" : "";
  return { at, label: `${day.label} ${clockLabel(sinceMidnight)}${zone}` };
}
