import { option, type ResolvedOptions } from "@breakline/core";

export const depthRankOptions = {
  depth: option.choice({
    description:
      "How central a row is: by the mean direction to the others (spatial), by distance from the plain (mahalanobis) or robust (mcd75) centre, or by Tukey's halfspace depth.",
    choices: ["spatial", "mahalanobis", "mcd75", "halfspace"],
    default: "spatial",
  }),
  search: option.choice({
    description:
      "Maximise the penalised Kruskal-Wallis statistic exactly (pelt), or use wild binary segmentation, with ranks taken anew in each interval (wbs).",
    choices: ["pelt", "wbs"],
    default: "pelt",
  }),
  penalty: option.number({
    description:
      "The price of a change, on the scale of the Kruskal-Wallis statistic: higher gives fewer. By default the paper's, or what chance gains if that is more.",
    min: 0,
    or: ["paper"],
  }),
  minSize: option.integer({ description: "The fewest rows in a segment.", default: 2, min: 1 }),
  whitening: option.choice({
    description:
      "The covariance that spatial and halfspace depth undo first. The robust one (mcd) withstands gross outliers.",
    choices: ["covariance", "mcd", "none"],
    default: "covariance",
    advanced: true,
  }),
  intervals: option.integer({
    description: "How many intervals wbs draws. By default, 100 for each whole unit of ln(rows).",
    min: 0,
    max: 5000,
  }),
  threshold: option.number({
    description: "The CUSUM of ranks above which wbs takes a split as a candidate.",
    default: 1.3584,
    above: 0,
  }),
  select: option.choice({
    description:
      "Which candidates of wbs to keep: by the strengthened Schwarz criterion (sic), all (threshold), or by their p-values.",
    choices: ["sic", "threshold", "bonferroni", "benjamini-hochberg"],
    default: "sic",
  }),
  alpha: option.number({
    description: "The level of bonferroni and benjamini-hochberg.",
    default: 0.05,
    above: 0,
    below: 1,
  }),
  preset: option.choice({
    description: "The published penalties, which raise many false alarms on short series.",
    choices: ["default", "paper"],
    default: "default",
  }),
};

export type DepthRankOptions = ResolvedOptions<typeof depthRankOptions>;
