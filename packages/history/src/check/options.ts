import { option, type OptionsInput } from "@breakline/core";
import type { Acceptance } from "../store/acceptances.js";

export const checkOptions = {
  since: option.text({
    description:
      "Count only changes from this commit or date on, or in a last span such as 7d or 5rows. By default, all that still stand.",
  }),
  base: option.text({
    description: "Compare a branch with this one. By default main, if the last run is of another.",
  }),
  branch: option.text({ description: "The branch to judge. By default, that of the last run." }),
  higherIsBetter: option.names({
    description:
      "Series that should be high, whatever their units or names say. * stands for any text.",
  }),
  lowerIsBetter: option.names({ description: "Series that should be low, likewise." }),
  minChange: option.number({
    description: "The smallest change that matters, in percent.",
    default: 0.5,
    min: 0,
  }),
  falseAlarms: option.number({
    description: "The largest share of checks that may fail when nothing has changed.",
    default: 0.05,
    above: 0,
    max: 0.05,
  }),
};

export interface CheckOptions extends OptionsInput<typeof checkOptions> {
  readonly accepted?: readonly Acceptance[];
}
