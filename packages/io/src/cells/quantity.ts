import { monthNumber } from "./calendar.js";
import { readDuration } from "./duration.js";
import { readNumber, type NumberReadings } from "./number.js";

/** A number with something written beside it. */
export interface Quantity extends NumberReadings {
  /** The letters after it, which only the whole column shows to be a unit or a flag. */
  readonly suffix?: string;
  /** Whether the suffix touches the number, as in the seat 12A. */
  readonly isJoined?: boolean;
  readonly note?: "bound" | "flag" | "duration";
}

const LONGEST_QUANTITY = 48;
const BOUND = /^(?:([<≤])=?|[>≥]=?|[~≈]) ?/;
/** A footnote mark, a flag in brackets, or a margin of error. */
const ASIDE = / ?(?:[*†‡]+|[([][a-z\d]{1,2}[)\]]|\(?(?:±|\+\/-) ?[\d.,]+ ?%?\)?)(?= \S+$|$)/i;
const NUMBER_THEN_REST =
  /^([^\p{L}\d]{0,3}\d(?:[\d.,' ]*\d)?(?:e[-+]?\d+)?(?: ?[%\p{Sc}])?)( ?)(.*)$/iu;
const SUFFIX = /^(?:[\p{L}°/](?:[\p{L}°/·.%]|(?<=[ms])\^?[23])*)(?: [\p{L}/]+)?$/u;
/** Ordinals, times of day and ages of posts. */
const NO_UNIT = /^(st|nd|rd|th|[ap]\.?m\.?|.* ago)$/i;
const HASH = /^[\da-f]{6,}$/;

function withSuffix(text: string): Quantity | undefined {
  const bare = readNumber(text);
  if (bare) return bare;
  const [, number, space, suffix = ""] = NUMBER_THEN_REST.exec(text) ?? [];
  if (!SUFFIX.test(suffix) || NO_UNIT.test(suffix) || monthNumber(suffix) || HASH.test(text))
    return undefined;
  const readings = readNumber(number);
  return readings && { ...readings, suffix, isJoined: space === "" };
}

/**
 * Reads what `readNumber` does not: 41.2 ms, 00:02:40, <1, 53.4 p. A value below a limit counts as
 * half of it, as is usual for limits of detection.
 */
export function readQuantity(written: string): Quantity | undefined {
  if (written.length > LONGEST_QUANTITY || !/\d/.test(written)) return undefined;
  const text = /^[ -~]*$/.test(written) ? written : written.normalize("NFKC");
  const seconds = readDuration(text);
  if (!Number.isNaN(seconds))
    return { point: seconds, comma: seconds, suffix: "s", note: "duration" };
  const bound = BOUND.exec(text);
  const rest = text.slice(bound?.[0].length ?? 0);
  const core = rest.replace(ASIDE, "");
  const found = withSuffix(core);
  if (!found || (!bound && core === rest)) return found;
  if (!bound) return { ...found, note: "flag" };
  const share = bound[1] && !(found.point < 0 || found.comma < 0) ? 0.5 : 1;
  return { ...found, point: share * found.point, comma: share * found.comma, note: "bound" };
}
