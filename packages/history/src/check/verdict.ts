import type { Warning } from "@breakline/core";
import type { Better } from "../run.js";

export interface FindingSize {
  readonly before: number;
  readonly after: number;
  readonly difference: number;
  /** The 95% interval of the difference. */
  readonly interval: readonly [low: number, high: number];
  /** The difference over the size of `before`; absent where that is 0. */
  readonly relative?: number;
  readonly relativeInterval?: readonly [low: number, high: number];
}

/** A step or a creep in one series. */
export interface Finding {
  readonly series: string;
  readonly kind: "step" | "creep";
  /** The series' first row at the new level, or the first that a creep raised or lowered. */
  readonly index: number;
  readonly commit?: string;
  readonly time?: string;
  /** The commit of the run before. */
  readonly lastGoodCommit?: string;
  /** `good..bad` for `git log`. It is wider than one run where noise leaves the place in doubt. */
  readonly range?: string;
  /** How many runs there have been from `index` on. */
  readonly runs: number;
  readonly size: FindingSize;
  /** The level at the newest run, which later changes may have moved. */
  readonly current: number;
  readonly unit?: string;
  readonly better: Better;
  /** Allows for the search over runs, but not for the number of series. */
  readonly pValue: number;
}

/** A change for the worse that does not fail the check. */
export interface Excused extends Finding {
  readonly why: "undone" | "accepted" | "earlier" | "small" | "tentative";
  /** Where it was undone, or the reason for which it was accepted. */
  readonly detail?: string;
}

/** The outcome of a check. It is plain JSON. */
export interface Verdict {
  /** "unjudged" where no series has enough runs. */
  readonly status: "passed" | "failed" | "unjudged";
  /** How many series were judged. */
  readonly judged: number;
  readonly branch?: string;
  readonly base?: string;
  /** The worst first. */
  readonly regressions: readonly Finding[];
  /** The best first. */
  readonly improvements: readonly Finding[];
  readonly excused: readonly Excused[];
  /** Series whose newest runs scatter so many times more than their early ones. */
  readonly noisier: readonly { readonly series: string; readonly factor: number }[];
  /** Series that could not be judged. */
  readonly unjudged: readonly { readonly series: string; readonly reason: string }[];
  readonly warnings: readonly Warning[];
}
