import type { Series } from "@breakline/core";
import type { Random } from "@breakline/core-stats";
import * as costs from "@breakline/costs";
import * as search from "@breakline/search";
import type { Timing } from "../harness/timing.js";

type Draw = (random: Random, state: number) => number;
const step: Draw = (random, state) => random.normal() + state;
const spread: Draw = (random, state) => random.normal() * (1 + state);
const counts: Draw = (random, state) => random.poisson(3 + 2 * state);

function timing(
  name: string,
  rows: number,
  call: (series: Series) => unknown,
  { changes = 10, columns = 1, draw = step } = {},
): Timing {
  return {
    name,
    design: `${changes} changes${columns > 1 ? `, ${columns} columns` : ""}`,
    rows,
    prepare(length, random) {
      const state = (row: number): number => Math.floor((row * (changes + 1)) / length) % 2;
      const series = {
        rows: length,
        columns: Array.from({ length: columns }, (_, j) => ({
          name: `x${j + 1}`,
          values: new Float64Array(length).map((_, row) => draw(random, state(row))),
        })),
      };
      return () => call(series);
    },
  };
}

/** `valueAt` is the signal under noise of sd 1, at a share of the way along. */
function shaped(
  name: string,
  design: string,
  rows: number,
  call: (values: Float64Array) => unknown,
  valueAt: (share: number, rows: number) => number,
): Timing {
  return {
    name,
    design,
    rows,
    prepare(length, random) {
      const values = random.normals(length).map((z, row) => z + valueAt(row / length, length));
      return () => call(values);
    },
  };
}

const zigzag = (bends: number) => (share: number) => 10 * Math.abs(((share * (bends + 1)) % 2) - 1);
const episodes = (share: number, rows: number): number =>
  Math.abs(((10 * share) % 1) - 0.5) * rows < 1000 ? 2 : 0;

export const timings: Timing[] = [
  shaped(
    "cpop, exact",
    "5 bends",
    300,
    (values) => search.cpop(values, { exact: true }),
    zigzag(5),
  ),
  shaped("cpop", "100 bends", 1e5, search.cpop, zigzag(100)),
  shaped("capa", "10 episodes of 200 rows", 1e5, search.capa, episodes),
  timing("optimal, mean, quiet", 1e6, search.optimal, { changes: 0 }),
  timing("optimal, mean", 1e6, search.optimal),
  timing("optimal, mean, busy", 1e6, search.optimal, { changes: 1000 }),
  timing("optimal, mean, wide", 1e5, search.optimal, { columns: 20 }),
  ...[costs.meanVariance, costs.trend, costs.biweight, costs.rank].map((cost) =>
    timing(`optimal, ${cost.id}`, 1e5, (series) => search.optimal(series, { cost: cost() })),
  ),
  ...[costs.l1, costs.empirical].map((cost) =>
    timing(`optimal, ${cost.id}`, 1e4, (series) => search.optimal(series, { cost: cost() })),
  ),
  timing("optimal, variance", 1e5, (series) => search.optimal(series, { cost: costs.variance() }), {
    draw: spread,
  }),
  timing("optimal, poisson", 1e5, (series) => search.optimal(series, { cost: costs.poisson() }), {
    draw: counts,
  }),
  timing("optimal, count of 10", 1e5, (series) => search.optimal(series, { changes: 10 })),
  timing("optimal, count of 11", 1e4, (series) => search.optimal(series, { changes: 11 })),
  timing("path to 100 changes", 1e4, (series) => search.penaltyPath(series)),
  timing("binseg", 1e5, search.binseg),
  timing("wbs", 1e4, search.wbs),
  timing("seeded", 1e5, search.seeded),
  timing("bottom-up", 1e4, search.bottomUp),
  timing("window", 1e5, search.slidingWindow),
  timing("mid", 1500, search.mid, { changes: 3, columns: 30 }),
  timing("mid, slope", 1500, (series) => search.mid(series, { model: "slope" }), {
    changes: 0,
    columns: 10,
  }),
];
