import type { ProgressListener } from "@breakline/core";
import type { Terminal } from "../terminal.js";

const QUIET_MILLISECONDS = 500;
const REDRAW_MILLISECONDS = 100;
const CLEAR_LINE = "\r\x1b[K";

export interface ProgressBar {
  /** Undefined where nobody is watching. */
  readonly update: ProgressListener | undefined;
  readonly clear: () => void;
}

/** A bar on stderr that appears once the work has lasted a moment. */
export function progressBar({ err }: Terminal, label: string): ProgressBar {
  if (!err.isLive) return { update: undefined, clear: () => undefined };
  const started = performance.now();
  let nextDraw = started + QUIET_MILLISECONDS;
  let isDrawn = false;
  function update(fraction: number): void {
    const now = performance.now();
    if (now < nextDraw) return;
    nextDraw = now + REDRAW_MILLISECONDS;
    const cells = Math.max(5, Math.min(30, err.width - label.length - 16));
    const bar = "█".repeat(Math.round(fraction * cells)).padEnd(cells, "░");
    const seconds = Math.round((now - started) / 1000);
    err.write(`${CLEAR_LINE}${label} ${bar} ${Math.floor(100 * fraction)}% ${seconds} s`);
    isDrawn = true;
  }
  return { update, clear: () => void (isDrawn && err.write(CLEAR_LINE)) };
}

export function withProgress<Result>(
  terminal: Terminal,
  label: string,
  work: (onProgress: ProgressListener | undefined) => Result,
): Result {
  const bar = progressBar(terminal, label);
  try {
    return work(bar.update);
  } finally {
    bar.clear();
  }
}
