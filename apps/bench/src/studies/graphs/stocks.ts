import path from "node:path";
import { dynamicGgm, vbTvgm } from "@breakline/graphs";
import { readSeries } from "@breakline/io";
import type { Study } from "../../harness/study.js";

export const studies: Study[] = [
  {
    name: "graph-stocks",
    summary: "The graph detectors on 824 weekly returns of 20 financial stocks",
    replicates: 1,
    async run({ dataFolder }) {
      const series = await readSeries(path.join(dataFolder, "weekly_stocks", "weekly_stocks.csv"));
      const rows = [dynamicGgm(series), vbTvgm(series)].map(({ method, changePoints, details }) => [
        method,
        changePoints.join(", "),
        details.graphs?.map(({ edges }) => edges.length).join(", ") ?? "-",
        details.converged ? "yes" : "no",
      ]);
      return [
        { title: "Weekly stocks", header: ["method", "change points", "edges", "converged"], rows },
      ];
    },
  },
];
