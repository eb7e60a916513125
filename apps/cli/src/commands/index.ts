import type { CommandModule } from "../session.js";

type Entry = readonly [name: string, summary: string, load: () => Promise<CommandModule>];

/** Only the command that runs is loaded. */
export const commands: readonly Entry[] = [
  ["detect", "find where a series changes", () => import("./detect.js")],
  ["path", "list the best segmentation for every penalty", () => import("./path.js")],
  ["explain", "show what differs on either side of a change", () => import("./explain.js")],
  ["simulate", "make data with known changes", () => import("./simulate.js")],
  ["score", "compare found changes with the true ones", () => import("./score.js")],
  ["batch", "analyse many files, columns or groups", () => import("./batch.js")],
  ["worker", "take a batch's series from a queue", () => import("./worker.js")],
  ["watch", "find changes in rows as they arrive", () => import("./watch.js")],
  ["record", "add a benchmark run to a history", () => import("./record.js")],
  ["check", "fail if a benchmark has regressed", () => import("./check.js")],
  ["accept", "note a known change, so that it does not fail again", () => import("./accept.js")],
  ["web", "open a page on which to drop a file", () => import("./web.js")],
  ["methods", "list the methods and costs, or describe one", () => import("./methods.js")],
];
