import type { Warning } from "../detection/detection.js";
import { BreaklineError } from "../errors.js";
import { deriveSeed, runTasksInTurn, type Task, type TaskRunner } from "./task.js";

/**
 * An AbortSignal, or anything like it. A run is synchronous, so the flag must be set by the
 * progress listener or be a getter that reads a clock or shared memory.
 */
export interface AbortFlag {
  readonly aborted: boolean;
}

export type ProgressListener = (fraction: number) => void;

/** What a detector may ask of its surroundings. */
export interface Context {
  readonly seed: number;
  /** Reports the share of the work done, and throws if aborted. Call it every few milliseconds. */
  readonly progress: (fraction: number) => void;
  /** Adds a warning to the result; a repeated one is kept once. */
  readonly warn: (code: string, message: string) => void;
  /** The warnings so far. */
  readonly warnings: readonly Warning[];
  /** Runs a task `count` times on one input, moving this context's progress from 0 to 1. */
  readonly map: <Input, Output>(task: Task<Input, Output>, input: Input, count: number) => Output[];
  /** The context for a step that takes the progress from `from` to `to`. */
  readonly within: (from: number, to: number) => Context;
}

export interface ContextSettings {
  readonly seed?: number;
  readonly signal?: AbortFlag;
  readonly onProgress?: ProgressListener;
  readonly taskRunner?: TaskRunner;
}

export function createContext(settings: ContextSettings = {}): Context {
  const { seed = 1, signal, onProgress, taskRunner = runTasksInTurn } = settings;
  const warnings: Warning[] = [];
  let reached = 0;
  let streamsUsed = 0;

  function warn(code: string, message: string): void {
    if (!warnings.some((known) => known.message === message)) warnings.push({ code, message });
  }

  function spanning(low: number, high: number): Context {
    const overall = (fraction: number): number => low + (high - low) * Math.min(1, fraction);
    function progress(fraction: number): void {
      if (overall(fraction) > reached) reached = Math.min(1, overall(fraction));
      onProgress?.(reached);
      if (signal?.aborted) throw new BreaklineError("aborted", "The detection was aborted.");
    }
    return {
      seed,
      progress,
      warn,
      warnings,
      map(task, input, count) {
        const seeds = Array.from({ length: count }, () => deriveSeed(seed, streamsUsed++));
        return taskRunner({ task, input, seeds, progress });
      },
      within: (from, to) => spanning(overall(from), overall(to)),
    };
  }
  return spanning(0, 1);
}
