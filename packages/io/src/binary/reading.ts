import { invalidInput, isBreaklineError } from "@breakline/core";

/** Whatever a reader trips over in a file is a fault of the file. */
export async function reading<Result>(
  format: string,
  work: () => Result | Promise<Result>,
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
