/** What one run of a task knows about itself. */
export interface TaskSlot {
  /** Its place in the map, from 0. */
  readonly index: number;
  /** Seeds its own random stream, so that results do not depend on which thread runs it. */
  readonly seed: number;
  /** Reports the share of this run that is done, and throws if the detection was aborted. */
  readonly progress: (fraction: number) => void;
}

/**
 * A unit of independent work: a permutation, a tree, a chain, a fold. It may run on another thread,
 * which finds it by `id` among the detector's `tasks`. So `run` uses nothing but its arguments and
 * leaves `input` unchanged, and both input and output are plain data or typed arrays.
 */
export interface Task<Input = unknown, Output = unknown> {
  readonly id: string;
  run(input: Input, slot: TaskSlot): Output;
}

export interface TaskJob<Input, Output> {
  readonly task: Task<Input, Output>;
  readonly input: Input;
  /** One for each run. */
  readonly seeds: readonly number[];
  readonly progress: (fraction: number) => void;
}

/** Returns the outputs in the order of the seeds. */
export type TaskRunner = <Input, Output>(job: TaskJob<Input, Output>) => Output[];

export const runTasksInTurn: TaskRunner = ({ task, input, seeds, progress }) =>
  seeds.map((seed, index) => {
    const report = (fraction: number): void => progress((index + fraction) / seeds.length);
    const output = task.run(input, { index, seed, progress: report });
    report(1);
    return output;
  });

function scramble(word: number): number {
  const first = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  const second = Math.imul(first ^ (first >>> 13), 0xc2b2ae35);
  return (second ^ (second >>> 16)) >>> 0;
}

/** A 53-bit seed for the numbered stream under `seed`, unrelated to those of its neighbours. */
export function deriveSeed(seed: number, stream: number): number {
  const upper = Math.floor(seed / 2 ** 32);
  const low = scramble(scramble(seed >>> 0) + scramble(upper ^ 0x9e3779b9) + scramble(stream + 1));
  const high = scramble(scramble(low ^ seed) + scramble(stream ^ 0x7f4a7c15) + upper);
  return (high >>> 11) * 2 ** 32 + low;
}
