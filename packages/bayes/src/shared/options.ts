import { invalidOption, option } from "@breakline/core";

export const pruneOption = option.boolean({
  description:
    "Drop changes whose two segments do not clearly differ. On by default, except in the paper's preset.",
});

/** Priors on the data's own scale square that scale, so they need it far from the ends of doubles. */
export function requireModerateScale(scale: number): void {
  if (scale > 1e-50 && scale < 1e50) return;
  const expected = `default for data of size ${scale.toPrecision(1)}, as the paper's priors are in the data's own units`;
  throw invalidOption("preset", "paper", expected);
}
