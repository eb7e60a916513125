import { CONTRACT_VERSION, defineDetector, invalidOption } from "@breakline/core";
import { originalRow, segmentBounds } from "@breakline/core";
import type { Context, Details, Findings, Panel, Series } from "@breakline/core";
import { userSpan, warnIfSerial } from "@breakline/core-stats/internal";
import { columnsAtEnds, compareEdges, linkSizes, segmentGraphPanel } from "../shared/edges.js";
import type { EdgeChanges, SegmentGraph } from "../shared/edges.js";
import { gaussianColumns } from "../shared/gaussian-columns.js";
import { resolveBands } from "../spectral/bands.js";
import { estimate, INSTEAD, requireFeasible, type Estimate } from "./estimate.js";
import { vbTvgmOptions, type VbTvgmOptions } from "./options.js";
import { withNormalRadii } from "./radii.js";
import {
  bandGraph,
  edgeRuns,
  entryPaths,
  ownNoise,
  segmentGraph,
  switchingPanels,
} from "./read-out.js";
import type { BandGraph, EdgeRuns, EntryPath } from "./read-out.js";
import { findSwitches, groupSwitches, placeGroup, type EdgeSwitch } from "./switches.js";
import { whitenedCoefficients } from "./whiten.js";

export interface VbTvgmDetails extends Details {
  readonly iterations: number;
  /** Where each edge is on. */
  readonly edges: readonly EdgeRuns[];
  /** Along time: each edge's own switches, a graph for each segment, and its differences at each change. */
  readonly switches?: readonly EdgeSwitch[];
  readonly graphs?: readonly SegmentGraph[];
  readonly edgeChanges?: readonly EdgeChanges[];
  /** Along time: each column's sd given the others over its plain sd, at some of the rows. */
  readonly ownNoise?: {
    readonly rows: readonly number[];
    readonly values: readonly (readonly number[])[];
  };
  /** Along frequency. */
  readonly bands?: readonly BandGraph[];
  /** With `paths`. Along frequency, they run over `frequencies`. */
  readonly paths?: readonly EntryPath[];
  readonly frequencies?: ArrayLike<number>;
}

const MOST_SWITCHES_LISTED = 200;

function settlingOf(
  { iterations, converged }: Estimate,
  context: Context,
): { iterations: number; converged: boolean } {
  const message = `The edges have not settled after ${iterations} iterations, so the result is rough. Raise \`maxIterations\`.`;
  if (!converged) context.warn("not-converged", message);
  return { iterations, converged };
}

function switchTable(switches: readonly EdgeSwitch[], { columns }: Series): Panel {
  const rows = switches
    .slice(0, MOST_SWITCHES_LISTED)
    .map(({ from, to, kind, index, interval }) => [
      `${columns[from].name} – ${columns[to].name}`,
      kind,
      index,
      interval.join(" to "),
    ]);
  return {
    kind: "table",
    title: "Links that switch",
    header: ["link", "was", "at row", "interval"],
    rows,
  };
}

function alongTime(
  series: Series,
  options: VbTvgmOptions,
  context: Context,
): Findings<VbTvgmDetails> {
  if (options.bands)
    throw invalidOption("bands", options.bands, "left out unless `domain` is frequency");
  const { units, scales, isScored, note } = gaussianColumns(series, options);
  const result = estimate(
    (isScored ? withNormalRadii(units) : units).map((values) => [values]),
    options,
    context,
  );
  const { fit, precisions, timing } = result;
  const singles = fit.links.flatMap(({ i, j }, k) => findSwitches(i, j, timing[k], options.level));
  const placed = groupSwitches(singles, series.rows, () => context.progress(1))
    .map((group) => ({ ...placeGroup(group, options.level), switches: group.switches }))
    .sort((a, b) => a.index - b.index);
  const changes = placed
    .filter(({ index }, i) => index !== placed[i - 1]?.index)
    .map(({ index, interval }) => {
      const own = placed.flatMap((group) => (group.index === index ? group.switches : []));
      return { index, interval, score: own.length, columns: columnsAtEnds(own, series) };
    });
  const changePoints = changes.map(({ index }) => index);
  warnIfSerial(series, changes, context, "Set `transform` to diff, or `domain` to frequency.");

  const bounds = segmentBounds(changePoints, series.rows);
  const graphs = bounds.map((each) => segmentGraph(fit, precisions, each, scales));
  const switches = singles
    .flatMap((single) => single.switches)
    .sort((a, b) => a.index - b.index)
    .map((each) => ({
      ...each,
      index: originalRow(series, each.index),
      interval: userSpan(each.interval, series),
    }));
  const { panel, ...noise } = ownNoise(precisions, series);
  return {
    changes: changes.map((change, i) => ({
      ...change,
      sizes: linkSizes(graphs.slice(i, i + 2), bounds.slice(i, i + 2), series),
    })),
    residuals: isScored ? [] : undefined,
    chosen: { normalScores: isScored },
    details: {
      explanation: `The precision matrix drifts along the rows, and each direct link is switched on or off. A change is a row at which links switch.${note}`,
      ...settlingOf(result, context),
      edges: edgeRuns(fit, (row) => originalRow(series, row)),
      switches,
      graphs,
      edgeChanges: changes.map((_, i) => compareEdges(graphs[i].edges, graphs[i + 1].edges)),
      ownNoise: noise,
      paths: options.paths ? entryPaths(fit, precisions, { series, scales }) : undefined,
      panels: [
        ...switchingPanels(fit, series),
        panel,
        segmentGraphPanel(graphs, changePoints, series),
        switchTable(switches, series),
      ],
    },
  };
}

function alongFrequency(
  series: Series,
  options: VbTvgmOptions,
  context: Context,
): Findings<VbTvgmDetails> {
  const { samplingRate, bands: bounds = [0, 1, 2, 3, 4].map((i) => (i * samplingRate) / 8) } =
    options;
  const wanted = resolveBands(bounds, samplingRate);
  // Fourier coefficients are sums of many rows, and so about normal already.
  const { normalScores = false, preset } = options;
  const columns = gaussianColumns(series, { normalScores, preset }).units;
  const signal = whitenedCoefficients(columns, context.within(0, 0.05).progress);
  const result = estimate(signal, options, context.within(0.05, 1));
  const { fit, precisions } = result;
  const frequencies = new Float64Array(fit.rows).map(
    (_, k) => ((k + 1) * samplingRate) / series.rows,
  );
  const bands = wanted.map((band) => bandGraph(fit, band, frequencies));
  const frames = bands.map(({ band, edges }) => ({
    name: `frequencies ${band[0]} to ${band[1]}`,
    edges: edges.map(({ from, to, probability }) => ({ from, to, probability })),
  }));
  const nodes = series.columns.map(({ name }) => name);
  return {
    changes: [],
    chosen: { bands: bounds },
    details: {
      explanation:
        "The series was taken as stationary, and its direct links were followed along frequency. No change points were looked for.",
      ...settlingOf(result, context),
      edges: edgeRuns(fit, (k) => frequencies[k]),
      bands,
      ...(options.paths && { paths: entryPaths(fit, precisions), frequencies }),
      panels: [
        { kind: "graph", title: "Direct links in each band", nodes, directed: false, frames },
      ],
    },
  };
}

/**
 * A sparse precision matrix that drifts or jumps along time or frequency, by variational Bayes.
 *
 * @example
 * const random = createRandom(1);
 * const oil = random.normals(300);
 * const fares = oil.map((value, row) => (row < 180 ? 3 : -3) * value + random.normal());
 * vbTvgm({ oil, fares }).changes[0].columns; // => [ 'oil', 'fares' ]
 */
export const vbTvgm = defineDetector<typeof vbTvgmOptions, VbTvgmDetails>({
  contractVersion: CONTRACT_VERSION,
  id: "vb-tvgm",
  summary: "When direct links between columns switch on or off, along time or frequency",
  citation: 'Yu and Dauwels, "Variational Bayes learning of time-varying graphical models"',
  input: {
    minRows: 20,
    minColumns: 2,
    maxColumns: 100,
    instead: `${INSTEAD} The method prisca takes one column.`,
  },
  options: vbTvgmOptions,
  run(series, options, context) {
    requireFeasible(series.rows, series.columns.length, options);
    return (options.domain === "time" ? alongTime : alongFrequency)(series, options, context);
  },
});
