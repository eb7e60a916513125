import type { DetectorDefinition } from "@breakline/core";
import { bayesWatch } from "./bayes-watch/bayes-watch.js";
import { dynamicGgm } from "./dynamic-ggm/dynamic-ggm.js";
import { netcp } from "./netcp/netcp.js";
import { vbTvgm } from "./vb-tvgm/vb-tvgm.js";

/** Every detector of this package. */
export const detectors: readonly DetectorDefinition[] = [dynamicGgm, vbTvgm, netcp, bayesWatch];
