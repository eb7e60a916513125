import { option, type OptionsInput, type ResolvedOptions } from "@breakline/core";
import { sharedOptions } from "../options.js";

export const gsfmOptions = {
  ...sharedOptions,
  warmUp: { ...sharedOptions.warmUp, default: 1000 },
  targetAcceptance: { ...sharedOptions.targetAcceptance, default: 0.9 },
  subject: option.text({
    description: "The column that says whose row it is.",
    default: "subject",
  }),
  recurrence: option.text({
    description: "The column that numbers a subject's recurrences, or names the kinds of event.",
    default: "recurrence",
  }),
  group: option.custom<string | readonly string[]>({
    description:
      "The column of treatment groups, or two whose effects add. By default there is one group.",
    expected: "a column name, or a list of one or two",
    accepts: (value) =>
      [value].flat().length <= 2 && [value].flat().every((name) => typeof name === "string"),
  }),
  timeUnit: option.number({
    description:
      "The time near which the prior puts the baselines. By default, the median event time.",
    above: 0,
  }),
  zeroTimes: option.choice({
    description: "Refuse times of zero, or take them as half the least step between times.",
    choices: ["error", "half-step"],
    default: "error",
  }),
  minEvents: option.integer({
    description: "Leave out recurrences with fewer events.",
    default: 10,
    min: 1,
  }),
};

export type GsfmOptions = OptionsInput<typeof gsfmOptions>;
export type GsfmSettings = ResolvedOptions<typeof gsfmOptions>;
