// Changes in distribution, in shape, and in how columns move together.
import { panelFigures, segmentScatters } from "./figures.js";
import { detection } from "./scene.js";

/** Two standard normal values with this correlation. */
function correlated(random, correlation) {
  const [first, second] = random.normals(2);
  return [first, correlation * first + Math.sqrt(1 - correlation ** 2) * second];
}

const twoModes = (random) => Math.sign(random.normal()) + 0.15 * random.normal();

const movingLink = {
  names: ["oil", "airlines", "banks", "insurers"],
  draw: (random, segment) => [
    ...correlated(random, segment === 0 ? 0.85 : 0),
    ...correlated(random, segment === 0 ? 0 : 0.85),
  ],
  columns: ["airlines"],
  figures: (result) => panelFigures(result, "graph"),
};

export const scenes = {
  "e-divisive": detection({
    title: "Any change in distribution: here the spread, and then the level",
    rows: 400,
    planted: [110, 220, 310],
    draw: (random, segment) => [0, 0, 0, 3][segment] + [1, 5, 1, 1][segment] * random.normal(),
    options: { method: "e-divisive" },
  }),
  "e-agglo": detection({
    title: "Days of 12 readings, merged until the rest differ",
    rows: 288,
    planted: [96, 204],
    names: ["value", "day"],
    draw: (random, segment, row) => [[0, 2.5, 0][segment] + random.normal(), Math.floor(row / 12)],
    options: { method: "e-agglo", batch: "day" },
    columns: ["value"],
    figures: (result) => panelFigures(result, "chart"),
  }),
  cp3o: detection({
    title: "Steps under heavy tails, and the fit of each number of changes",
    rows: 300,
    planted: [100, 200],
    draw: (random, segment) => [0, 5, 0][segment] + random.studentT(2),
    options: { method: "cp3o", divergence: "ks", maxChanges: 6 },
    figures: (result) => panelFigures(result, "chart"),
  }),
  "kernel-costs": detection({
    title: "The cost rbf: the distribution changes, and its mean and variance do not",
    rows: 500,
    planted: [170, 340],
    draw: (random, segment) => (segment === 1 ? twoModes(random) : random.normal()),
    options: { cost: "rbf", gamma: 4 },
  }),
  changeforest: detection({
    title: "Two columns become dependent, and neither changes alone",
    rows: 400,
    planted: [220],
    names: ["x", "y"],
    draw: (random, segment) => correlated(random, 0.97 * segment),
    options: { method: "changeforest" },
    columns: ["y"],
    figures: segmentScatters("x", "y"),
  }),
  "depth-rank": detection({
    title: "A cloud with heavy tails expands, and its rows rank as more outlying",
    rows: 400,
    planted: [150, 280],
    names: ["x", "y"],
    draw: (random, segment) => [0, 1].map(() => [1, 4, 1][segment] * random.studentT(3)),
    options: { method: "depth-rank" },
    columns: ["x"],
    tracks: /./,
  }),
  clasp: detection({
    title: "A sine turns into a sawtooth with the same period, mean and spread",
    rows: 800,
    planted: [450],
    draw: (random, segment, row) =>
      (segment ? 2.4 * (((row / 20.3) % 1) - 0.5) : Math.sin((2 * Math.PI * row) / 20.3)) +
      0.07 * random.normal(),
    options: { method: "clasp" },
    tracks: /./,
  }),
  "tv-hmm": detection({
    title: "Regimes that differ in their correlation",
    rows: 300,
    planted: [160],
    names: ["x", "y"],
    draw: (random, segment) => correlated(random, [-0.7, 0.9][segment]),
    options: { method: "tv-hmm" },
    columns: ["y"],
    tracks: /probab/i,
    figures: segmentScatters("x", "y"),
  }),
  "tv-hmm-mmd": detection({
    title: "Changes in counts, found without a likelihood",
    rows: 300,
    planted: [110, 210],
    names: ["count"],
    draw: (random, segment) => random.poisson([1, 6, 2][segment]),
    options: { method: "tv-hmm-mmd" },
    tracks: /./,
  }),
  "bayes-watch": detection({
    title: "Batches of 40 rows, in which one column shifts from the sixth on",
    rows: 400,
    planted: [200],
    names: ["pulse", "sodium"],
    draw: (random, segment) => [70 + 10 * random.normal(), 140 + 4 * segment + 2 * random.normal()],
    options: { method: "bayes-watch", batchSize: 40 },
    tracks: /probab/i,
  }),
  "dynamic-ggm": detection({
    ...movingLink,
    title: "A direct link is lost (dashed), and another gained (blue)",
    rows: 240,
    planted: [130],
    options: { method: "dynamic-ggm" },
    tracks: /probab/i,
  }),
  "vb-tvgm": detection({
    ...movingLink,
    title: "One link switches off (dashed), and another on (blue)",
    rows: 500,
    planted: [260],
    options: { method: "vb-tvgm" },
    tracks: /links/,
  }),
};
