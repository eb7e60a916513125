import { option, type ResolvedOptions } from "@breakline/core";

/** The options of the methods that look for one change in each of many windows. */
export const windowOptions = {
  atMostOne: option.boolean({
    description: "Look for a single change, in the whole series.",
    default: false,
  }),
  window: option.integer({
    description:
      "Rows in a window, which should hold one change at most. By default 2√rows, and at least 60. auto shrinks it until the count repeats.",
    min: 4,
    or: ["auto"],
    tuned: true,
  }),
  step: option.integer({
    aliases: ["stride"],
    recordedAs: "stride",
    description: "Rows from one window to the next. By default a quarter of `window`.",
    min: 1,
  }),
  scan: option.choice({
    description:
      "fast fits a few splits and scores the others with those fits; exact fits every split.",
    choices: ["fast", "exact"],
    default: "fast",
    advanced: true,
  }),
};

export type WindowOptions = ResolvedOptions<typeof windowOptions>;
