import type { Detection, Series } from "@breakline/core";

export interface Job {
  /** A hash of the name, the data and the options: equal keys mean equal results. */
  readonly key: string;
  readonly series: Series;
  /** The options of `detect`, as plain JSON. */
  readonly options: object;
}

export interface Failure {
  /** A BreaklineError's code, or "failed" for anything else. */
  readonly code: string;
  readonly message: string;
}

export type Outcome = Detection | { readonly error: Failure };

/** Where a batch's series are analysed. */
export interface Executor {
  /** How many jobs it should hold at once to stay busy. It may change during a batch. */
  readonly capacity: number;
  /** A series that fails gives an `error`; a rejection means that the executor itself is broken. */
  run(job: Job): Promise<Outcome>;
  close(): Promise<void>;
}

export function failureOf(error: unknown): { error: Failure } {
  if (!(error instanceof Error)) return { error: { code: "failed", message: String(error) } };
  const code = error.name === "BreaklineError" && "code" in error ? String(error.code) : "failed";
  return { error: { code, message: error.message } };
}
