/** Stable codes for programs to branch on. */
export type ErrorCode =
  | "invalid-option"
  | "invalid-input"
  | "missing-values"
  | "too-large"
  | "aborted"
  | "contract-mismatch";

/** Where the fault lies. `row` is 0-based, in the user's original rows. */
export interface ErrorSite {
  readonly option?: string;
  readonly row?: number;
  readonly column?: string;
}

/**
 * Every failure that a user can cause. Messages put option names in backticks, as in `minSize`,
 * so that the command line can show them as flags.
 */
export class BreaklineError extends Error {
  override readonly name = "BreaklineError";
  readonly code: ErrorCode;
  readonly option?: string;
  readonly row?: number;
  readonly column?: string;

  constructor(code: ErrorCode, message: string, site: ErrorSite = {}) {
    super(message);
    this.code = code;
    this.option = site.option;
    this.row = site.row;
    this.column = site.column;
  }
}

/**
 * Whether it is an error that a user can cause. It goes by name, because a plugin may bring its own
 * copy of this package.
 *
 * @example
 * isBreaklineError(invalidInput("No rows.")); // => true
 */
export function isBreaklineError(error: unknown): error is BreaklineError {
  return error instanceof Error && error.name === "BreaklineError";
}

/** A short rendering of any value, for a message. */
export function showValue(value: unknown): string {
  if (typeof value === "function") return "a function";
  if (Array.isArray(value)) {
    const shown = value.slice(0, 5).map(showValue).join(", ");
    return `[${shown}${value.length > 5 ? ", …" : ""}]`;
  }
  if (typeof value === "object" && value !== null) return "an object";
  if (typeof value !== "string") return String(value);
  return JSON.stringify(value.length > 40 ? `${value.slice(0, 40)}…` : value);
}

/**
 * `expected` completes "must be", as in "at most 49 for 100 rows".
 *
 * @example
 * invalidOption("window", 1, "at least 2").message; // => `window` must be at least 2, but it is 1.
 */
export function invalidOption(option: string, value: unknown, expected: string): BreaklineError {
  const message = `\`${option}\` must be ${expected}, but it is ${showValue(value)}.`;
  return new BreaklineError("invalid-option", message, { option });
}

/**
 * The error for data that a method cannot take. `row` is 0-based, in the user's own rows.
 *
 * @example
 * invalidInput("Row 3 is negative.", { row: 3 }).code; // => invalid-input
 */
export function invalidInput(message: string, site?: ErrorSite): BreaklineError {
  return new BreaklineError("invalid-input", message, site);
}

export interface SizeLimit {
  /** Who refuses, such as a method id. */
  readonly subject: string;
  /** What is counted, such as "rows". */
  readonly unit: string;
  readonly limit: number;
  /** A sentence that names what would cope. */
  readonly instead: string;
}

/** Call before allocating. */
export function requireWithin(size: number, { subject, unit, limit, instead }: SizeLimit): void {
  if (size <= limit) return;
  const [most, given] = [limit, size].map((count) => count.toLocaleString("en-US"));
  const message = `${subject} takes at most ${most} ${unit}, but there are ${given}. ${instead}`;
  throw new BreaklineError("too-large", message);
}
