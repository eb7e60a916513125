import { option, type ResolvedOptions } from "@breakline/core";

/** The options of every detector for vector autoregressions. */
export const varOptions = {
  order: option.integer({
    description:
      "How many earlier rows predict a row. By default 1, which var-fused and var-tbss raise up to 4 while the residuals depend on deeper lags. auto chooses by MIC; bic detects at 1 to 4 and compares the fits.",
    min: 1,
    or: ["auto", "bic"],
    tuned: true,
  }),
  penalty: option.number({
    description:
      "The price of a change, in noise variances: higher gives fewer. By default it follows from the size of the data. simulated takes the 95% point of 99 series without a change; clustered keeps only the larger gains.",
    min: 0,
    or: ["simulated", "clustered"],
  }),
  maxChanges: option.integer({ description: "Find at most this many changes.", min: 0 }),
  minSize: option.integer({
    description: "The fewest rows in a segment. By default, about 2 ln(rows).",
    min: 2,
  }),
  search: option.choice({
    description:
      "How to choose among candidate changes. By default exact for up to 40, and backward beyond.",
    choices: ["exact", "backward"],
  }),
  refine: option.boolean({
    description: "Move each change to the row where the fits on either side hand over best.",
    default: true,
    advanced: true,
  }),
  margin: option.integer({
    description:
      "Rows on either side of a change to leave out of the reported fits. By default, about ln(rows).",
    min: 0,
    advanced: true,
  }),
  debias: option.boolean({
    description: "Refit the selected coefficients by least squares, which undoes their shrinkage.",
    default: true,
    advanced: true,
  }),
  edgeThreshold: option.number({
    description: "The least standardised coefficient that is drawn as an edge of the network.",
    min: 0,
    default: 0.1,
    advanced: true,
  }),
  spectrum: option.text({
    description:
      "Also chart this column's fitted spectrum against its periodogram, in each segment.",
    advanced: true,
  }),
  standardise: option.boolean({
    description: "Give every column unit variance first.",
    default: true,
  }),
};

export type VarOptions = ResolvedOptions<typeof varOptions> & {
  readonly preset?: "default" | "paper";
};
