/** The cells of a job's `control`: the next run to claim, the replies sent, and whether to stop. */
export const [NEXT, REPLIES, CANCELLED] = [0, 1, 2];

/** One map of a task, as the threads receive it. All of them claim runs from one counter. */
export interface SharedJob {
  readonly serial: number;
  readonly taskId: string;
  readonly input: unknown;
  readonly seeds: readonly number[];
  readonly control: Int32Array;
}

/** A run that failed is repeated by the caller, which then meets the error itself, type and all. */
export interface Reply {
  readonly serial: number;
  readonly index: number;
  readonly failed?: boolean;
  readonly output?: unknown;
}
