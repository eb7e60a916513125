import { CONTRACT_VERSION, defineDetector, originalRow, invalidInput } from "@breakline/core";
import { segmentBounds } from "@breakline/core";
import type { Context, Series } from "@breakline/core";
import { hasRoomToSplit, requireWithin } from "@breakline/core/internal";
import { independentColumns } from "@breakline/core-linalg/internal";
import {
  countPanel,
  countPosterior,
  describePosterior,
  indexOfLargest,
} from "@breakline/core-stats/internal";
import { planChains, warnIfSerial, meanProducts, runChains } from "@breakline/core-stats/internal";
import { warnUnlessConverged } from "@breakline/core-stats/internal";
import type { ChainPlan, ChainRun, PosteriorDetails } from "@breakline/core-stats/internal";
import type { SamplerDetails } from "@breakline/core-stats/internal";
import { MOST_UNRESTRICTED_NODES } from "../shared/decompose.js";
import { changeShares, locateChanges } from "../shared/draws.js";
import {
  columnsAtEnds,
  compareEdges,
  linkSizes,
  movedLinks,
  segmentGraphPanel,
  type EdgeChanges,
} from "../shared/edges.js";
import { gaussianColumns } from "../shared/gaussian-columns.js";
import { countEdges } from "../shared/graph.js";
import { directChain, graphChain, poolMeans } from "./direct-chain.js";
import type { ChangeStretch, DirectModel, GgmState, GraphMeans } from "./direct-chain.js";
import { sumScatter } from "./model.js";
import { dynamicGgmOptions, type DynamicGgmOptions } from "./options.js";
import { particleChain, type ParticleState } from "./particle-chain.js";
import { describeGraph, edgeThreshold, likeliestChanges, rankConfigurations } from "./read-out.js";
import type { Configuration, GgmSegmentGraph } from "./read-out.js";
import { findStart, pooledGraph } from "./start.js";

export interface DynamicGgmDetails extends PosteriorDetails, SamplerDetails {
  /** Entry k is the posterior probability of k changes. */
  readonly countProbabilities: readonly number[];
  /** The likeliest whole sets of change points. */
  readonly configurations: readonly Configuration[];
  /** One for each segment, given the reported change points. */
  readonly graphs: readonly GgmSegmentGraph[];
  /** One for each change. */
  readonly edgeChanges: readonly EdgeChanges[];
  /** The probability that an edge needs to be reported. */
  readonly edgeThreshold: number;
}

type Run = ChainRun<ChangeStretch<GgmState | ParticleState>>;

const INSTEAD = "The method vb-tvgm takes more rows and columns.";
const LISTED_CONFIGURATIONS = 10;
const MOST_PARTICLE_COLUMNS = 12;
const USUAL_SWEEPS = 1200;
const FEWEST_SWEEPS = 100;
/** The work of one sweep, up to which the usual number of them take about a minute. */
const USUAL_WORK = 8e8;
const MOST_WORK = 4e10;

/** A column with no noise of its own rewards long segments so much that it hides every change. */
function requireIndependent(scaled: readonly Float64Array[], { columns }: Series): void {
  const kept = independentColumns(meanProducts(scaled), 1e-8);
  const column = columns.find((_, j) => !kept.includes(j))?.name;
  if (column === undefined) return;
  const message = `Column "${column}" is a linear combination of the others, so their covariance is singular. Leave it out with \`columns\`.`;
  throw invalidInput(message, { column });
}

function buildModel(
  columns: readonly Float64Array[],
  options: DynamicGgmOptions & { minSize: number },
  context: Context,
): DirectModel {
  const { minSize, changeOdds, degrees, chains = 2 } = options;
  const scatter = sumScatter(columns, degrees);
  const { width } = scatter;
  const graph = pooledGraph(scatter, context.within(0, 0.3));
  const chance = (perNode: number): number =>
    Math.min(0.5, Math.max(1 / width ** 2, (2 * perNode) / (width - 1)));
  const edgeChance = chance(options.edgesPerNode ?? countEdges(graph) / width);
  const model = {
    ...scatter,
    minSize,
    changeOdds,
    edgeChance,
    flipChance: chance(options.flipsPerNode),
  };
  return { ...model, start: findStart(model, graph, chains, context.within(0.3, 1)) };
}

/** Large problems get fewer sweeps by default, so that they end in minutes. */
function planSweeps({ width, start }: DirectModel, options: DynamicGgmOptions): ChainPlan {
  const edges = countEdges(start.graph);
  const workPerSegment = ((width * (width - 1)) / 2) * ((width + edges) ** 3 + 1300 * width ** 2);
  const segments = start.changes[0].length + 1;
  requireWithin(segments, {
    subject: `With ${width} columns and about ${edges} links, dynamic-ggm`,
    unit: "segments",
    limit: Math.ceil(MOST_WORK / workPerSegment),
    instead: `Raise \`minSize\`, or choose fewer \`columns\`. ${INSTEAD}`,
  });
  const work = segments * workPerSegment;
  const affordable = Math.round(USUAL_SWEEPS * Math.min(1, USUAL_WORK / work));
  const sweeps = Math.max(FEWEST_SWEEPS, affordable);
  const plan = planChains(options, { chains: 2, sweeps }, work / 1e4);
  return options.sampler === "pmcmc" ? { ...plan, mostSweeps: plan.sweeps } : plan;
}

function sampleGraphs(
  model: DirectModel,
  changes: readonly number[],
  run: Run,
  plan: ChainPlan,
  context: Context,
): GraphMeans[] {
  const states = run.stretches.slice(-plan.chains).map(({ state }) => {
    const graphs = [0, ...changes].map((start, i) => {
      const middle = (start + (changes[i] ?? model.rows)) / 2;
      const holder = state.changes.filter((change) => change <= middle).length;
      return "graphs" in state ? state.graphs[holder] : model.start.graph;
    });
    return { changes, graphs };
  });
  const sweeps = Math.ceil(plan.sweeps / 2);
  const input = { model, states, sweeps, burnIn: Math.floor(sweeps / 5) };
  return poolMeans(context.map(graphChain, input, plan.chains));
}

/**
 * Changes in a Gaussian graphical model, with the posterior of the changes and of each graph.
 *
 * @example
 * const random = createRandom(1);
 * const oil = random.normals(300);
 * const fares = oil.map((value, row) => (row < 180 ? 3 : -3) * value + random.normal());
 * dynamicGgm({ oil, fares }, { sweeps: 200 }).changes[0].columns; // => [ 'oil', 'fares' ]
 */
export const dynamicGgm = defineDetector<typeof dynamicGgmOptions, DynamicGgmDetails>({
  contractVersion: CONTRACT_VERSION,
  id: "dynamic-ggm",
  summary: "Changes in covariance, with a posterior graph of the direct links in each segment",
  citation:
    'Franzolini, Beskos, De Iorio, Poklewski Koziell and Grzeszkiewicz, "Change point detection in dynamic Gaussian graphical models: the impact of COVID-19 pandemic on the US stock market"',
  input: {
    minColumns: 2,
    maxColumns: MOST_UNRESTRICTED_NODES,
    maxRows: 20_000,
    instead: `${INSTEAD} The method prisca takes one column.`,
  },
  options: dynamicGgmOptions,
  tasks: [directChain, particleChain, graphChain],
  run(series, options, context) {
    const { rows, columns } = series;
    const { minSize = columns.length + 2, level, sampler, particles, mutations } = options;
    if (!hasRoomToSplit(rows, minSize, context)) return { changes: [], chosen: { minSize } };
    if (sampler === "pmcmc") {
      const instead = "Set `sampler` to direct.";
      requireWithin(columns.length, {
        subject: "pmcmc",
        unit: "columns",
        limit: MOST_PARTICLE_COLUMNS,
        instead,
      });
    }
    const { units, scales, isScored, note } = gaussianColumns(series, options);
    requireIndependent(units, series);
    const model = buildModel(units, { ...options, minSize }, context.within(0, 0.05));
    const plan = planSweeps(model, options);
    const sampling = context.within(0.05, 0.8);
    const run: Run =
      sampler === "direct"
        ? runChains(directChain, model, plan, sampling)
        : runChains(particleChain, { ...model, particles, mutations }, plan, sampling);
    warnUnlessConverged(run, context);

    const draws = run.stretches.flatMap((stretch) => stretch.draws);
    const countProbabilities = countPosterior(run.traces.map(([counts]) => counts));
    const count = indexOfLargest(countProbabilities);
    const placing = draws.filter(({ length }) => length === count);
    const changePoints = likeliestChanges(placing, rows);

    const means = sampleGraphs(model, changePoints, run, plan, context.within(0.8, 1));
    const threshold = edgeThreshold(means, options.falseDiscoveryRate);
    const graphs = means.map((each) => describeGraph(each, threshold, scales));
    const bounds = segmentBounds(changePoints, rows);
    const edgeChanges = changePoints.map((_, i) =>
      compareEdges(graphs[i].edges, graphs[i + 1].edges),
    );
    const located = locateChanges(
      changePoints,
      { draws, placing },
      { count: rows, level, reach: minSize },
    ).map((change, i) => {
      const sides = graphs.slice(i, i + 2);
      const sizes = linkSizes(sides, bounds.slice(i, i + 2), series);
      const linked = columnsAtEnds(movedLinks(sides, columns.length), series);
      return {
        ...change,
        sizes,
        columns: [...new Set([...linked, ...sizes.map(({ column }) => column)])],
      };
    });
    const { changes, details, panels } = describePosterior(
      located,
      changeShares(draws, rows),
      level,
      series,
    );
    const configurations = rankConfigurations(draws)
      .slice(0, LISTED_CONFIGURATIONS)
      .map((each) => ({
        ...each,
        changePoints: each.changePoints.map((row) => originalRow(series, row)),
      }));
    warnIfSerial(series, changes, context, "Set `transform` to diff for levels or prices.");
    return {
      changes,
      residuals: isScored ? [] : undefined,
      chosen: {
        minSize,
        normalScores: isScored,
        edgesPerNode: (model.edgeChance * (model.width - 1)) / 2,
        ...run.chosen,
      },
      details: {
        explanation: `Each segment is Gaussian about one common mean, with its own covariance and graph of direct links. The posterior of both was sampled with the changes.${note}`,
        ...details,
        ...run.diagnostics,
        countProbabilities,
        configurations,
        graphs,
        edgeChanges,
        edgeThreshold: threshold,
        panels: [
          ...panels,
          segmentGraphPanel(graphs, changePoints, series),
          countPanel(countProbabilities, count),
        ],
      },
    };
  },
});
