import type { CommandModule } from "../session.js";

type Entry = readonly [name: string, summary: string, load: () => Promise<CommandModule>];

/** Only the command that runs is loaded. */
export const commands: readonly Entry[] = [
  ["detect", "find where a series changes", () => import("./detect.js")],
  ["path", "list the best segmentation for every penalty", () => import("./path.js")],
  ["methods", "list the methods and costs, or describe one", () => import("./methods.js")],
];
