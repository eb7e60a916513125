import { invalidInput, isBreaklineError } from "@breakline/core";
import { DAY, isoLabel } from "../cells/calendar.js";

/** Whether any of these values is a Date with a time of day. */
export function hasClock(values: ArrayLike<unknown>): boolean {
  return Array.prototype.some.call(
    values,
    (value) => value instanceof Date && Math.abs(+value % DAY) > 0,
  );
}

export function dateText(date: Date, withClock: boolean): string {
  return Number.isNaN(+date) ? "" : isoLabel(+date, withClock);
}

/** Whatever a library trips over in a file is a fault of the file. */
export async function reading<Result>(
  format: string,
  work: () => Promise<Result>,
): Promise<Result> {
  try {
    return await work();
  } catch (error) {
    if (isBreaklineError(error)) throw error;
    const reason = error instanceof Error ? error.message : String(error);
    throw invalidInput(
      `The input cannot be read as ${format}: it may be damaged or cut short (${reason}).`,
    );
  }
}
