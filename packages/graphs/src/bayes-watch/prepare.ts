import type { Context } from "@breakline/core";
import { requireWithin } from "@breakline/core/internal";
import { planChains, sum, type Cells, type ChainPlan } from "@breakline/core-stats/internal";
import { MOST_UNRESTRICTED_NODES } from "../shared/decompose.js";
import type { TypedColumn } from "./column-types.js";
import { MOST_NOMINAL_LEVELS, type Encoding } from "./latents.js";
import { hasUnknowns, type WatchModel } from "./model.js";
import type { BayesWatchOptions } from "./options.js";
import { runPilot } from "./pilot.js";

export const INSTEAD = "The method changeforest takes larger tables.";
const MOST_LATENTS = 200;
const MOST_CELLS = 1e7;
const MOST_MOMENTS = 2e7;
const USUAL_SWEEPS = 700;
const FEWEST_SWEEPS = 50;
/** The work of a sweep, in about nanoseconds, up to which the usual number are run. */
const USUAL_WORK = 2e7;
const MOST_WORK = 1e9;
const CONCENTRATION = 0.001;

/** Checks the most latents that the columns can need, before any is made. */
export function requireRoom(columns: readonly TypedColumn[], rows: number): void {
  const latents = sum(
    columns.map(
      ({ type, order, values }) =>
        (type === "nominal" ? Math.min(order.length, MOST_NOMINAL_LEVELS) : 1) +
        Number(values.includes(NaN)),
    ),
  );
  const instead = `Each level of a text column is one, and so are a column's gaps. ${INSTEAD}`;
  requireWithin(latents, {
    subject: "bayes-watch",
    unit: "latent columns",
    limit: MOST_LATENTS,
    instead,
  });
  const subject = `With ${latents} latent columns, bayes-watch`;
  requireWithin(rows, {
    subject,
    unit: "rows",
    limit: Math.floor(MOST_CELLS / latents),
    instead: INSTEAD,
  });
}

/** Large tables get fewer sweeps by default, so that they end in minutes. */
export function planSweeps(
  encoding: Encoding,
  { count, edges }: Cells,
  options: BayesWatchOptions,
): ChainPlan {
  const { components, graphs } = options;
  const width = encoding.latents.length;
  if (graphs === "unrestricted") {
    const instead = "Set `graphs` to chordal.";
    requireWithin(width, {
      subject: "An unrestricted graph",
      unit: "latent columns",
      limit: MOST_UNRESTRICTED_NODES,
      instead,
    });
  }
  const subject = `With ${width} latent columns, bayes-watch`;
  const limit = Math.floor(MOST_MOMENTS / (components * (width + 1) ** 2));
  requireWithin(count, {
    subject,
    unit: "batches",
    limit,
    instead: `Use fewer, or fewer \`components\`. ${INSTEAD}`,
  });

  const scoreWork = width * (400 + 10 * width) + (graphs === "unrestricted" ? 20 * width ** 3 : 0);
  const modelWork = (12 * count * scoreWork + 5 * width ** 3) * Math.min(3, components);
  const isRevisited = components > 1 || hasUnknowns(encoding);
  const rowWork = isRevisited ? width * (100 + width) * Math.min(3, components) : 0;
  requireWithin(edges[count], {
    subject,
    unit: "rows",
    limit: Math.floor(MOST_WORK / rowWork),
    instead: INSTEAD,
  });
  const work = modelWork + edges[count] * rowWork;
  const sweeps = Math.max(FEWEST_SWEEPS, Math.round(USUAL_SWEEPS * Math.min(1, USUAL_WORK / work)));
  return planChains(options, { chains: 2, sweeps }, work / 300);
}

export function buildModel(
  encoding: Encoding,
  batches: Cells,
  options: BayesWatchOptions,
  context: Context,
): WatchModel {
  const rows = batches.edges[batches.count];
  const {
    components,
    edgeChance,
    learnPrior,
    priorRows = Math.max(3, rows / Math.max(30, batches.count)),
  } = options;
  const start = runPilot(encoding, batches.count, priorRows, context);
  const isChordal = options.graphs === "chordal";
  return {
    ...encoding,
    batches,
    components,
    concentration: CONCENTRATION,
    edgeChance,
    isChordal,
    learnPrior,
    start,
  };
}
