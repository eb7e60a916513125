import type { CostDefinition, DetectorDefinition } from "@breakline/core";
import { huber, logistic, poissonRegression } from "./costs/glm-costs.js";
import { lasso } from "./costs/lasso.js";
import { linear } from "./costs/linear.js";
import { amp } from "./amp/amp.js";
import { hdGlm } from "./hd/hd-glm.js";
import { hdLasso } from "./hd/hd-lasso.js";
import { segd } from "./segd/segd.js";
import { tbfl } from "./tbfl/tbfl.js";

/** Every detector of this package. */
export const detectors: readonly DetectorDefinition[] = [segd, hdLasso, hdGlm, tbfl, amp];

/** Every cost of this package. */
export const costs: readonly CostDefinition[] = [linear, logistic, poissonRegression, huber, lasso];
