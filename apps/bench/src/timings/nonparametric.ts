import type { Series } from "@breakline/core";
import { cosine, rbf } from "@breakline/costs";
import { drawSeries, evenChanges } from "@breakline/evaluate";
import { changeforest, clasp, cp3o, depthRank, eAgglo, eDivisive } from "@breakline/nonparametric";
import { optimal } from "@breakline/search";
import type { Timing } from "../harness/timing.js";

interface Design {
  readonly rows: number;
  readonly columns: number;
  readonly changes: number;
  readonly moves: "level" | "spread";
}

function timing(name: string, design: Design, detect: (series: Series) => unknown): Timing {
  const { columns, changes, moves } = design;
  const move = (noise: number): number => (moves === "level" ? noise + 1 : 2 * noise);
  return {
    name,
    design: `${changes} changes in ${moves}, width ${columns}`,
    rows: design.rows,
    prepare(rows, random) {
      const series = drawSeries(rows, evenChanges(rows, changes), (segment) =>
        segment % 2 === 0 ? random.normals(columns) : random.normals(columns).map(move),
      );
      return () => detect(series);
    },
  };
}

const short: Design = { rows: 600, columns: 5, changes: 2, moves: "level" };
const long: Design = { rows: 10_000, columns: 5, changes: 10, moves: "level" };
const single: Design = { rows: 1600, columns: 1, changes: 3, moves: "level" };
const spread: Design = { rows: 1000, columns: 5, changes: 3, moves: "spread" };

function waveform(name: string, rows: number): Timing {
  return {
    name,
    design: "4 changes between a sine and a sawtooth",
    rows,
    prepare(length, random) {
      const series = drawSeries(length, evenChanges(length, 4), (segment, row) => {
        const phase = (row / 40.3) % 1;
        const shape = segment % 2 === 0 ? Math.sin(2 * Math.PI * phase) : 2.4 * (phase - 0.5);
        return shape + 0.1 * random.normal();
      });
      return () => clasp(series);
    },
  };
}

export const timings: Timing[] = [
  waveform("clasp", 5000),
  waveform("clasp, banded", 100_001),
  timing("e-divisive", short, (series) => eDivisive(series)),
  timing("e-divisive-exact", { ...short, rows: 300 }, (series) => eDivisive(series)),
  timing("e-divisive-long", long, (series) => eDivisive(series)),
  timing("e-agglo", { ...long, rows: 20_000, columns: 2 }, (series) =>
    eAgglo(series, { blockSize: Math.floor(series.rows / 672) }),
  ),
  timing("cp3o", single, (series) => cp3o(series)),
  timing("cp3o-ks", single, (series) => cp3o(series, { divergence: "ks" })),
  timing("changeforest", { ...long, rows: 1000, columns: 20 }, (series) => changeforest(series)),
  timing("changeforest-knn", short, (series) => changeforest(series, { classifier: "knn" })),
  timing("depth-rank", spread, (series) => depthRank(series)),
  timing("depth-rank-wbs", spread, (series) => depthRank(series, { search: "wbs" })),
  timing("rbf", long, (series) => optimal(series, { cost: rbf() })),
  timing("rbf-no-change", { ...long, changes: 0 }, (series) => optimal(series, { cost: rbf() })),
  timing("cosine", long, (series) => optimal(series, { cost: cosine() })),
];
