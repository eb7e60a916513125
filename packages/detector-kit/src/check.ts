import { isBreaklineError, type BreaklineError, type ErrorCode } from "@breakline/core";

/** One promise of the contract. Give each to any test runner: `it(check.name, check.run)`. */
export interface Check {
  readonly name: string;
  /** Throws where the promise is broken. */
  readonly run: () => void;
}

export function demand(condition: boolean, failure: string): asserts condition {
  if (!condition) throw new Error(failure);
}

export function demandEqual(actual: unknown, expected: unknown, what: string): void {
  const [got, wanted] = [actual, expected].map((value) => JSON.stringify(value));
  demand(got === wanted, `${what}: got ${got?.slice(0, 200)}, expected ${wanted?.slice(0, 200)}`);
}

export function demandError(action: () => unknown, code: ErrorCode): BreaklineError {
  try {
    action();
  } catch (error) {
    if (isBreaklineError(error) && error.code === code) return error;
    throw error;
  }
  throw new Error(`Expected an error with code ${code}, but there was none.`);
}

/**
 * The name and message of each check that fails.
 *
 * @example
 * failures([{ name: "passes", run() {} }]); // => []
 */
export function failures(checks: readonly Check[]): { name: string; message: string }[] {
  return checks.flatMap(({ name, run }) => {
    try {
      run();
      return [];
    } catch (error) {
      return [{ name, message: error instanceof Error ? error.message : String(error) }];
    }
  });
}
