import type { Change, ChangeSize } from "@breakline/core";
import { formatNumber, formatPair, formatSigned } from "./numbers.js";

export const LEVELS = ["mean", "median", "rate", "probability", "level"];
const MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ");
/** A sentence names this many columns, and counts the rest. */
const MOST_COLUMNS_NAMED = 3;

/** What a sentence needs to know beyond the change itself. */
export interface Setting {
  /** The unit of time that slopes are given in. */
  readonly slopePer?: string;
  /** Whether the rows are a month or more apart, so that the day of a date says nothing. */
  readonly isMonthly: boolean;
  /** A move as a percentage, or "" where that would mislead. */
  readonly percentOf: (size: ChangeSize) => string;
}

function describeWhen({ index, time }: Change, { isMonthly }: Setting): string {
  if (!time) return `At row ${index}`;
  if (/^(1[5-9]|2[01])\d\d$/.test(time)) return `In ${time}`;
  const [, year, month, day] = /^(\d{4})-(\d\d)(?:-(\d\d))?$/.exec(time) ?? [];
  const name = MONTHS[Number(month) - 1];
  if (!name) return `At ${time}`;
  return day && !isMonthly ? `On ${Number(day)} ${name} ${year}` : `In ${name} ${year}`;
}

/** After a step, only the new slope is worth the words. */
function describeSlope(
  { before, after }: ChangeSize,
  { slopePer = "row" }: Setting,
  followsStep: boolean,
): string {
  const per = /^\d/.test(slopePer) ? "every" : slopePer === "hour" ? "an" : "a";
  const pace = (slope: number): string => `(${formatSigned(slope, 2)} ${per} ${slopePer})`;
  if (followsStep)
    return after === 0
      ? "then held steady"
      : `then ${after > 0 ? "rose" : "fell"} gradually ${pace(after)}`;
  const was = before > 0 ? "rising" : "falling";
  const began = `began to ${after > 0 ? "rise" : "fall"}`;
  if (before === 0) return `${began} ${pace(after)}`;
  if (after === 0) return `stopped ${was} ${pace(before)} and held steady`;
  if (before > 0 !== after > 0) return `stopped ${was} ${pace(before)} and ${began} ${pace(after)}`;
  const speed = Math.abs(after) > Math.abs(before) ? "faster" : "more slowly";
  return `${began} ${speed} (from ${formatSigned(before, 2)} to ${pace(after).slice(1)}`;
}

function describeSize(size: ChangeSize, setting: Setting, previous?: ChangeSize): string {
  const { parameter, before, after, difference } = size;
  if (parameter === "slope")
    return describeSlope(size, setting, LEVELS.includes(previous?.parameter ?? ""));
  const [from, to] = formatPair(before, after, 3);
  if (parameter === "sd") {
    return `became ${difference > 0 ? "more variable" : "steadier"} (from ±${from} to ±${to})`;
  }
  if (parameter === "amplitude") {
    return `began to swing ${difference > 0 ? "more" : "less"} over its cycle (from ±${from} to ±${to})`;
  }
  if (parameter === "phase") {
    return `began to peak ${formatNumber(Math.abs(difference), 2)} rows ${difference > 0 ? "later" : "earlier"} in its cycle`;
  }
  const percent = setting.percentOf(size);
  const move = `${difference > 0 ? "rose" : "fell"} from ${from} to ${to}${percent && ` (${percent})`}`;
  return LEVELS.includes(parameter) ? move : `changed its ${parameter} from ${from} to ${to}`;
}

/** A change as one sentence. `moves` are its sizes that are worth a mention, the most telling first. */
export function changeSentence(
  change: Change,
  moves: readonly ChangeSize[],
  setting: Setting,
): string {
  const names = [...new Set([...moves.map(({ column }) => column), ...(change.columns ?? [])])];
  const clauses = names.slice(0, MOST_COLUMNS_NAMED).map((name) => {
    const own = moves.filter(({ column }) => column === name).slice(0, 2);
    return `${name} ${own.map((size, i) => describeSize(size, setting, own[i - 1])).join(", and ") || "changed"}`;
  });
  const others = names.length - clauses.length;
  if (others > 0) clauses.push(`and ${others} more ${others > 1 ? "columns" : "column"} changed`);
  return `${describeWhen(change, setting)} ${clauses.join("; ") || "the data changed"}.`;
}

/** How sure a change is, in words; "" where the method does not say. */
export function confidenceOf({ pValue, probability, tentative }: Change): string {
  const doubt = pValue ?? (probability === undefined ? undefined : 1 - probability);
  if (pValue !== undefined && pValue > 0.05) return "tentative: it could be chance";
  if (tentative) return "tentative";
  if (doubt === undefined) return "";
  return doubt < 0.001
    ? "almost certain"
    : doubt <= 0.05
      ? "very likely"
      : doubt < 0.3
        ? "likely"
        : "possible";
}
