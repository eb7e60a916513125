import type { Random } from "@breakline/core-stats";
import type { Decomposition } from "../shared/decompose.js";
import type { Moments } from "./gaussian.js";
import type { WatchModel, WatchState } from "./model.js";

/** The rows `[start, end)`, with the moments of each component. Moves keep those up to date. */
export interface Regime {
  readonly start: number;
  readonly end: number;
  readonly moments: Moments[];
}

/** What a move needs while the parameters are integrated out. */
export interface Collapsed {
  readonly model: WatchModel;
  readonly state: WatchState;
  readonly parts: Decomposition;
  readonly score: (moments: Moments) => number;
  readonly random: Random;
}
