import { CONTRACT_VERSION, defineDetector, originalRow } from "@breakline/core";
import type { Context, Series } from "@breakline/core";
import { requireWithin } from "@breakline/core/internal";
import { createRandom, mean } from "@breakline/core-stats";
import { overUserRows, planChains, runChains, sum, userSpan } from "@breakline/core-stats/internal";
import { warnUnlessConverged } from "@breakline/core-stats/internal";
import type { ChainPlan, ChainRun, SamplerDetails } from "@breakline/core-stats/internal";
import { alignChanges } from "./align.js";
import { bayesFactorChain, netcpChain, type NetcpStretch } from "./chain.js";
import { buildRegression, evidenceOf } from "./evidence.js";
import { netcpOptions, type NetcpOptions } from "./options.js";
import {
  describeSeries,
  hasCycle,
  mergeSeries,
  networkPanels,
  summariseLeads,
} from "./read-out.js";
import type { LeadEdge, SeriesChanges } from "./read-out.js";
import { NetworkSampler, type NetcpModel } from "./sampler.js";
import { buildTables } from "./segment-table.js";
import { supportedPaths, withoutStrays } from "./support.js";

export interface NetcpDetails extends SamplerDetails {
  /** One for each column. */
  readonly series: readonly SeriesChanges[];
  /** Those with a probability above a half. */
  readonly edges: readonly LeadEdge[];
  /** Entry (i, j) is the probability that column i leads column j. */
  readonly edgeProbabilities: readonly (readonly number[])[];
  /** The most that two chains differ on one edge's probability. */
  readonly largestChainGap: number;
  /** With `bayesFactor`: the natural log, for independent series. Negative favours the network. */
  readonly logBayesFactor?: number;
}

const INSTEAD = "The method mid takes any number of rows and columns.";
const USUAL_SWEEPS = 1800;
const FEWEST_SWEEPS = 100;
/** Short series say little of the network, so chains agree soon. They are extended if they do not. */
const SWEEPS_A_ROW = 10;
/** The work of a sweep, in table entries, up to which the usual number take about half a minute. */
const USUAL_WORK = 4e6;
const MOST_PARTICLE_CELLS = 2e6;
const MOST_CHAIN_GAP = 0.3;

function buildModel(
  { columns, rows }: Series,
  options: NetcpOptions,
  context: Context,
): NetcpModel {
  const { particles } = options;
  const regressions = columns.map((column) => buildRegression(column, options));
  if (particles === undefined)
    return { regressions, tables: buildTables(regressions, context), particles: 0 };
  const unit = "rows × columns × `particles`";
  requireWithin(rows * columns.length * particles, {
    subject: "netcp",
    unit,
    limit: MOST_PARTICLE_CELLS,
    instead: INSTEAD,
  });
  return { regressions, particles };
}

/** Large problems get fewer sweeps by default, so that they end in minutes. */
function planSweeps(
  { regressions, tables = [], particles }: NetcpModel,
  options: NetcpOptions,
): ChainPlan {
  const cells = regressions.length * regressions[0].rows;
  const work =
    sum(tables.map(({ weights }) => weights.length)) +
    cells * (250 + 3 * regressions.length + 300 * particles);
  const affordable = Math.round(USUAL_SWEEPS * Math.min(1, USUAL_WORK / work));
  const sweeps = Math.max(FEWEST_SWEEPS, Math.min(affordable, SWEEPS_A_ROW * regressions[0].rows));
  return planChains(options, { chains: particles > 0 ? 2 : 4, sweeps }, work / 20);
}

function likeliestPaths(
  model: NetcpModel,
  { stretches }: ChainRun<NetcpStretch>,
): (readonly number[])[] {
  const { state } = stretches
    .map(({ best }) => best)
    .reduce((a, b) => (b.logJoint > a.logJoint ? b : a));
  const sampler = new NetworkSampler(model, state, createRandom(0));
  sampler.polish();
  sampler.release();
  return state.paths;
}

function logBayesFactor(
  model: NetcpModel,
  { stretches, chosen }: ChainRun<NetcpStretch>,
  context: Context,
): number {
  const states = stretches.slice(-chosen.chains).map(({ state }) => state);
  const sweeps = Math.max(10, Math.round(chosen.sweeps / 20));
  const input = { model, states, sweeps, burnIn: Math.floor(sweeps / 5) };
  return mean(context.map(bayesFactorChain, input, chosen.chains));
}

function toUserRows(own: SeriesChanges, series: Series): SeriesChanges {
  const changes = own.changes.map((change) => ({
    ...change,
    index: originalRow(series, change.index),
    interval: userSpan(change.interval, series),
  }));
  return {
    ...own,
    changes,
    changeProbabilities: overUserRows(Float64Array.from(own.changeProbabilities), series, 0),
  };
}

/**
 * Each series' own change points, and the network of whose changes lead whose.
 *
 * @example
 * const random = createRandom(1);
 * const stepAt = (at = 0) => random.normals(100).map((noise, row) => noise + (row < at ? 0 : 9));
 * netcp({ a: stepAt(60), b: stepAt(63) }, { family: "mean", sweeps: 200 }).changePoints; // => [ 60, 63 ]
 */
export const netcp = defineDetector<typeof netcpOptions, NetcpDetails>({
  contractVersion: CONTRACT_VERSION,
  id: "netcp",
  summary: "Each column's own changes, and the network of whose changes lead whose",
  citation:
    'McKee and Kalli, "Network modelling of asynchronous change-points in multivariate time series"',
  input: {
    minRows: 4,
    maxRows: 20_000,
    minColumns: 2,
    maxColumns: 30,
    missingValues: true,
    instead: INSTEAD,
  },
  options: netcpOptions,
  tasks: [netcpChain, bayesFactorChain],
  run(series, options, context) {
    const model = buildModel(series, options, context.within(0, 0.05));
    const sampled = options.bayesFactor ? 0.5 : 1;
    const run = runChains(
      netcpChain,
      model,
      planSweeps(model, options),
      context.within(0.05, sampled),
    );
    warnUnlessConverged(run, context);
    const { probabilities, edges, largestGap } = summariseLeads(run, series.columns.length);
    const agrees = largestGap <= MOST_CHAIN_GAP;
    if (run.diagnostics.converged && !agrees) {
      const message = `The chains have not converged on the network: they differ by ${largestGap.toFixed(2)} on the probability of one edge. Raise \`sweeps\`.`;
      context.warn("not-converged", message);
    }
    if (hasCycle(edges)) {
      context.warn(
        "lead-cycle",
        "The leads form a cycle. It may stand for bursts of changes with a common cause.",
      );
    }

    const draws = series.columns.map((_, j) =>
      run.stretches.flatMap((stretch) => stretch.draws[j]),
    );
    const placed = supportedPaths(likeliestPaths(model, run), model.regressions, draws).map(
      (path, j) =>
        describeSeries(series.columns[j].name, path, draws[j], series.rows, options.level),
    );
    const aligned = alignChanges(placed, edges, model.regressions.map(evidenceOf));
    const own = withoutStrays(aligned, model.regressions);
    return {
      ...mergeSeries(own, series),
      chosen: run.chosen,
      details: {
        explanation:
          "Each column has its own changes, and a change in one may raise the chance of a change in another for the next rows.",
        ...run.diagnostics,
        converged: run.diagnostics.converged && agrees,
        series: own.map((each) => toUserRows(each, series)),
        edges,
        edgeProbabilities: probabilities,
        largestChainGap: largestGap,
        logBayesFactor: options.bayesFactor
          ? logBayesFactor(model, run, context.within(sampled, 1))
          : undefined,
        panels: networkPanels(own, edges),
      },
    };
  },
});
