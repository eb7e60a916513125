import { option } from "@breakline/core";

export const interceptOption = option.boolean({
  description: "Whether each segment has an intercept of its own.",
  default: true,
});

export const presetInterceptOption = option.boolean({
  description:
    "Whether each segment has an intercept of its own. By default it has, except under the paper preset.",
});

export const presetOption = option.choice({
  description: "Use the published rules in place of the defaults.",
  choices: ["paper"],
});

export const orderByOption = option.text({
  description:
    "Sort the rows by this covariate, or by the time column, first. Change points then count sorted rows.",
});

export const dispersionOption = option.number({
  description: "For counts: the variance over the mean. With auto, the median over pilot blocks.",
  default: 1,
  above: 0,
  or: ["auto"],
});

export const huberCutoffOption = option.number({
  aliases: ["threshold"],
  recordedAs: "threshold",
  description: "For Huber's loss: residuals beyond this many noise sds count linearly.",
  default: 1.345,
  above: 0,
});

export const noiseOption = option.number({
  description: "The sd of the noise, in the response's units. By default it is estimated.",
  above: 0,
});

export const countOptions = {
  changes: option.integer({ description: "Find exactly this many changes.", min: 0 }),
  maxChanges: option.integer({ description: "Find at most this many changes.", min: 0 }),
};

export const shrinkageOption = option.number({
  description: "Multiplies the lasso's penalty: higher keeps fewer covariates.",
  default: 1,
  min: 0,
  tuned: true,
});
