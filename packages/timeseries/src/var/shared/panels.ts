import { originalRow, type CurvePanel, type Panel, type Series } from "@breakline/core";
import { toRows, type Matrix } from "@breakline/core-linalg";
import { indexOfLargest } from "@breakline/core-stats/internal";
import type { Lagged } from "../../shared/lagged.js";
import { densityOf, type FittedSegment } from "./describe.js";
import type { VarProblem } from "./problem.js";
import type { Segments } from "./segments.js";
import { spectrumPanel } from "./spectrum.js";

const MOST_FRAMES = 12;
const MOST_EDGES_DRAWN = 500;
const PROFILE_REACH = 50;

/** A curve over some rows of the lagged data. */
export function curveOver(
  { data }: VarProblem,
  [title, label]: readonly [string, string],
  rows: readonly number[],
  values: ArrayLike<number>,
  threshold?: number,
): CurvePanel {
  const lines = [{ name: label, rows: rows.map((row) => row + data.order), values }];
  return { kind: "curve", title, label, lines, threshold };
}

function lossProfiles(segments: Segments, fitted: readonly FittedSegment[]): Panel {
  const [rows, values]: number[][] = [[], []];
  fitted.slice(1).forEach((after, k) => {
    const before = fitted[k];
    const first = Math.max(
      after.start - PROFILE_REACH,
      Math.ceil((before.start + after.start) / 2) + 1,
    );
    const last = Math.min(
      after.start + PROFILE_REACH,
      Math.floor((after.start + after.end) / 2) - 1,
    );
    if (last < first) return;
    const { index, profile } = segments.handover(before, after, first, last);
    // The closing gap keeps one change's curve apart from the next.
    rows.push(...Array.from(profile, (_, offset) => first + offset), last + 1);
    values.push(...profile.map((loss) => loss - profile[index - first]), NaN);
  });
  return curveOver(segments.problem, ["Loss if a change is moved", "extra loss"], rows, values);
}

function summary(
  names: readonly string[],
  frameNames: readonly string[],
  fitted: readonly FittedSegment[],
): Panel {
  const keysOf = ({ edges }: FittedSegment): Set<number> =>
    new Set(edges.map(({ from, to }) => from * names.length + to));
  const missing = (from: Set<number>, among: Set<number>): number =>
    [...from].filter((key) => !among.has(key)).length;
  const rows = fitted.map((segment, k) => {
    const [now, earlier] = [keysOf(segment), keysOf(fitted[Math.max(0, k - 1)])];
    const degrees = names.map(
      (_, node) => segment.edges.filter(({ from, to }) => from === node || to === node).length,
    );
    const hub = now.size > 0 ? names[indexOfLargest(degrees)] : null;
    const rank = segment.parts ? [segment.parts.rank] : [];
    return [
      frameNames[k],
      now.size,
      missing(now, earlier),
      missing(earlier, now),
      hub,
      densityOf(segment),
      segment.radius,
      ...rank,
    ];
  });
  const header = [
    "segment",
    "edges",
    "gained",
    "lost",
    "most linked",
    "density",
    "spectral radius",
  ];
  return {
    kind: "table",
    title: "Networks by segment",
    header: fitted[0].parts ? [...header, "rank"] : header,
    rows,
  };
}

/** Heat maps, networks and a summary of the fits. */
export function fitPanels(
  { names, order }: Lagged,
  frameNames: readonly string[],
  fitted: readonly FittedSegment[],
): Panel[] {
  const shown = fitted.slice(0, MOST_FRAMES);
  const note = shown.length < fitted.length ? ` (first ${MOST_FRAMES} segments)` : "";
  const columnLabels = Array.from({ length: order }, (_, lag) =>
    names.map((name) => (order > 1 ? `${name}, lag ${lag + 1}` : name)),
  ).flat();
  function heatMaps(title: string, matrices: readonly Matrix[]): Panel[] {
    const frames = matrices.map((matrix, k) => ({ name: frameNames[k], values: toRows(matrix) }));
    return frames.length > 0
      ? [{ kind: "matrix", title: title + note, rowLabels: names, columnLabels, frames }]
      : [];
  }
  const networks = shown.map(({ edges }, k) => ({
    name: frameNames[k],
    edges: edges.slice(0, MOST_EDGES_DRAWN).map(({ from, to, weight }) => ({ from, to, weight })),
  }));
  return [
    ...heatMaps(
      "Standardised effect of each column (across) on each (down)",
      shown.map((each) => each.transition),
    ),
    ...heatMaps(
      "Sparse part",
      shown.flatMap(({ parts }) => parts?.sparse ?? []),
    ),
    ...heatMaps(
      "Low-rank part",
      shown.flatMap(({ parts }) => parts?.lowRank ?? []),
    ),
    ...(names.length > 1
      ? [
          {
            kind: "graph",
            title: `Granger network${note}`,
            nodes: names,
            directed: true,
            frames: networks,
          } as const,
        ]
      : []),
    summary(names, frameNames, fitted),
  ];
}

/** The fits of the segments, and how sharply each change is placed. */
export function segmentPanels(
  series: Series,
  segments: Segments,
  fitted: readonly FittedSegment[],
): Panel[] {
  const { data, options } = segments.problem;
  const { spectrum } = options;
  const frameNames = fitted.map(
    ({ start }) => `from row ${start && originalRow(series, start + data.order)}`,
  );
  return [
    ...(fitted.length > 1 ? [lossProfiles(segments, fitted)] : []),
    ...fitPanels(data, frameNames, fitted),
    ...(spectrum === undefined
      ? []
      : fitted
          .slice(0, MOST_FRAMES)
          .map((segment, k) => spectrumPanel(data, spectrum, segment, frameNames[k]))),
  ];
}
