import { deriveSeed } from "@breakline/core/internal";
import { createRandom, type Random } from "@breakline/core-stats";
import type { Table } from "./table.js";

export interface StudySettings {
  readonly replicates: number;
  /** Holds the real data sets, which are not part of this repository. */
  readonly dataFolder: string;
  /** Where studies of real data draw each series with its changes. */
  readonly plotFolder?: string;
}

/** An accuracy measurement. Export a list of them as `studies` from a file under `studies/`. */
export interface Study {
  readonly name: string;
  readonly summary: string;
  /** The count behind the published figures. */
  readonly replicates: number;
  run(settings: StudySettings): Table[] | Promise<Table[]>;
}

/** Runs a trial `count` times. Trial i has the same random stream in every study and every run. */
export function replicate<Outcome>(
  count: number,
  trial: (random: Random, index: number) => Outcome,
): Outcome[] {
  return Array.from({ length: count }, (_, i) => trial(createRandom(deriveSeed(1, i)), i));
}

/** The share of the outcomes for which `holds` is true. */
export function share<Outcome>(
  outcomes: readonly Outcome[],
  holds: (outcome: Outcome) => boolean,
): number {
  return outcomes.filter(holds).length / outcomes.length;
}
