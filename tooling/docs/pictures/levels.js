// Changes in the level, trend or spread of columns.
import { panelFigures } from "./figures.js";
import { detection } from "./scene.js";

const steps = (levels) => (random, segment) => levels[segment] + random.normal();

export const scenes = {
  auto: detection({
    title: "Two steps, under a cycle and a spike",
    rows: 360,
    planted: [130, 250],
    draw: (random, segment, row) =>
      [20, 27, 23][segment] +
      2.5 * Math.sin((Math.PI * row) / 12) +
      random.normal() +
      14 * (row === 60),
    options: { method: "auto" },
  }),
  optimal: detection({
    title: "The best segmentation into flat pieces",
    rows: 400,
    planted: [70, 170, 190, 310],
    draw: steps([0, 2.5, 6, 1, 3]),
    options: { method: "optimal" },
  }),
  greedy: detection({
    title: "Steps found one at a time, by seeded binary segmentation",
    rows: 400,
    planted: [90, 200, 220, 320],
    draw: steps([0, 3, -1, 3, 0.5]),
    options: { method: "seeded" },
  }),
  costs: detection({
    title: "The cost mean-variance: first the spread changes, and then the level",
    rows: 400,
    planted: [120, 220, 310],
    draw: (random, segment) => [0, 0, 0, 4][segment] + [1, 3.5, 1, 1][segment] * random.normal(),
    options: { cost: "mean-variance" },
  }),
  cpop: detection({
    title: "Bends in an unbroken line",
    rows: 240,
    planted: [70, 160],
    draw: (random, _, row) =>
      0.15 * Math.max(0, row - 70) - 0.25 * Math.max(0, row - 160) + random.normal(),
    options: { method: "cpop" },
  }),
  capa: detection({
    title: "Two episodes and a single anomaly, in a series that returns to normal",
    rows: 400,
    planted: [90, 120, 290, 330],
    draw: (random, segment, row) =>
      100 + 5 * (segment === 1) + (segment === 3 ? 4 : 1) * random.normal() + 9 * (row === 200),
    options: { method: "capa" },
    tracks: /episode/i,
  }),
  mid: detection({
    title: "Close steps, each in some of the columns",
    rows: 240,
    planted: [50, 110, 125, 190],
    names: ["load", "heat", "flow"],
    draw: (random, segment) =>
      [
        [0, 4, 4, 4, 0],
        [0, 0, 4, 0, 0],
        [0, 0, 0, 4, 0],
      ].map((levels) => levels[segment] + random.normal()),
    options: { method: "mid" },
  }),
  "solo-cp": detection({
    title: "Steps, with the evidence at each row. The outlier is no change",
    rows: 400,
    planted: [170, 300],
    draw: (random, segment, row) => [0, 3, 0.5][segment] + random.normal() + 8 * (row === 80),
    options: { method: "solo-cp" },
    tracks: /./,
  }),
  "basad-cp": detection({
    title: "Steps, with the posterior probability of one at each row",
    rows: 240,
    planted: [70, 160],
    draw: steps([0, 2, 0.3]),
    options: { method: "basad-cp" },
    tracks: /probab/i,
  }),
  nose: detection({
    title: "Changes in the rate of counts, with their posterior",
    rows: 300,
    planted: [100, 200],
    names: ["count"],
    draw: (random, segment) => random.poisson([2, 6, 2][segment]),
    options: { method: "nose", family: "poisson" },
    tracks: /probab/i,
  }),
  sbpcpm: detection({
    title: "A faint step in a short series, with its posterior",
    rows: 120,
    planted: [70],
    draw: steps([0, 1.5]),
    options: { method: "sbpcpm" },
    tracks: /probab/i,
  }),
  prisca: detection({
    title: "Changes in volatility, with the posterior of each one's place",
    rows: 400,
    planted: [130, 270],
    draw: (random, segment) => [1, 3, 0.8][segment] * random.normal(),
    options: { method: "prisca" },
    tracks: /probab/i,
  }),
  netcp: detection({
    title: "Each column's own changes, and whose changes lead whose",
    rows: 240,
    planted: [25, 29, 70, 74, 105, 109, 160, 164, 205, 209],
    names: ["upstream", "downstream"],
    draw: (random, segment) =>
      [segment + 1, segment].map((steps) => 6 * ((steps >> 1) % 2) + random.normal()),
    options: { method: "netcp", family: "mean" },
    figures: (result) => panelFigures(result, "graph"),
  }),
};
