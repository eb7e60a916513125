import { auto } from "@breakline/auto";
import { simulate } from "@breakline/evaluate";
import type { Timing } from "../harness/timing.js";

function timing(
  name: string,
  design: string,
  rows: number,
  scenario: string,
  changes: number,
): Timing {
  return {
    name,
    design,
    rows,
    prepare(length) {
      const { series } = simulate(scenario, { rows: length, changes });
      return () => auto(series);
    },
  };
}

export const timings = [
  timing("auto-short", "one step in white noise", 200, "steps", 1),
  timing("auto", "10 steps in white noise", 100_000, "steps", 10),
  timing("auto-many-changes", "1,000 steps in white noise", 100_000, "steps", 1000),
  timing("auto-autocorrelated", "10 steps in AR(0.9) noise", 100_000, "wandering", 10),
  timing("auto-seasonal", "10 steps on a cycle of 24 rows", 100_000, "seasonal", 10),
  timing("auto-spread", "10 changes in spread", 100_000, "spread", 10),
  timing(
    "auto-columns",
    "10 steps in 5 of 20 correlated columns",
    10_000,
    "correlated-columns",
    10,
  ),
];
