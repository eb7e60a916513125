import { option, type ResolvedOptions } from "@breakline/core";
import { fusedOptions, sparseOptions } from "../shared/sparse/options.js";

export const tbssOptions = {
  blockSize: option.integer({
    description:
      "Rows in a block; changes under two blocks apart merge. By default √rows. auto shrinks it until the count repeats.",
    min: 1,
    or: ["auto"],
  }),
  blockEdges: option.numbers({
    description: "The rows at which blocks start, in place of `blockSize`.",
    min: 1,
    advanced: true,
  }),
  screen: option.choice({
    description: "Keep blocks by thresholding their jumps, or by fits to windows about them.",
    choices: ["threshold", "local"],
    default: "threshold",
    advanced: true,
  }),
  criterion: option.choice({
    description:
      "What judges a round of thresholding: refitted segments, or the BIC or HBIC of the fused fit. By default refit, and bic under the paper preset.",
    choices: ["refit", "bic", "hbic"],
    advanced: true,
  }),
  hbicWeight: option.number({
    description: "The γ of HBIC: higher keeps fewer blocks.",
    above: 0,
    default: 1,
    advanced: true,
  }),
  cluster: option.choice({
    description:
      "Join the kept blocks that lie close together, or count their clusters by the gap statistic.",
    choices: ["distance", "gap"],
    default: "distance",
    advanced: true,
  }),
  correlatedNoise: option.boolean({
    description:
      "Place the changes and fit the segments by generalised least squares, with one noise covariance.",
    default: false,
  }),
  ...fusedOptions,
  ...sparseOptions,
};

export type TbssOptions = ResolvedOptions<typeof tbssOptions>;
