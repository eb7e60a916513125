import { segmentBounds } from "@breakline/core";
import type { Change, ChangeSize, SegmentParameters } from "@breakline/core";
import { countBelow, dropWeakest } from "@breakline/core-stats/internal";
import type { ColumnFit } from "../column/fit-column.js";
import { valuesBefore } from "../column/observed.js";
import type { Event } from "../combine/moves.js";
import type { Aspect } from "../evidence/locate.js";
import { FIRM_LEVEL } from "../tuning.js";
import { Gauge, levelName } from "./gauge.js";
import { inOwnScale } from "./own-scale.js";

/** The aspects whose change starts a new level, and those that start a new spread. */
const CUTS: Record<string, Aspect[]> = {
  level: ["level", "slope", "shape"],
  spread: ["spread", "shape"],
};

export interface SizeLimits {
  readonly minChange: number;
  readonly minRelativeChange: number;
}

export interface Report {
  readonly changes: readonly Change[];
  readonly parameters: readonly SegmentParameters[];
  /** The changes that were found but are too small. */
  readonly ignored: readonly number[];
  readonly columns: readonly CutColumn[];
}

/** A column, and the places among its values at which its level and its spread change. */
export interface CutColumn {
  readonly fit: ColumnFit;
  readonly gauge: Gauge;
  readonly levelCuts: readonly number[];
  readonly spreadCuts: readonly number[];
}

/** The stretch between the cuts that holds the value `at`. */
export function pieceAt(cuts: readonly number[], at: number, rows: number): [number, number] {
  const next = countBelow(cuts, at + 1);
  return [cuts[next - 1] ?? 0, cuts[next] ?? rows];
}

/** Cuts a column where events move it, and then undoes, smallest first, the moves under the limits. */
function cutColumn(
  fit: ColumnFit,
  moves: Map<number, readonly Aspect[]>,
  limits: SizeLimits,
): CutColumn {
  const gauge = new Gauge(fit);
  const rows = fit.column.values.length;
  function cutsOf(isSpread: boolean): number[] {
    const ownAspects = (at: number): Aspect[] =>
      (moves.get(at) ?? []).filter((aspect) =>
        CUTS[isSpread ? "spread" : "level"].includes(aspect),
      );
    const cuts = [...moves.keys()].filter((at) => at > 0 && at < rows && ownAspects(at).length > 0);
    if (limits.minChange === 0 && limits.minRelativeChange === 0) return cuts;
    function excess(start: number, at: number, end: number): number {
      if (ownAspects(at).includes("shape")) return Infinity;
      const ratios = ownAspects(at).map((aspect) => {
        const { before, difference } = gauge.size(aspect, start, at, end);
        // A bend is as large as the distance from the old line by the end of its segment.
        const { positions, spacing } = fit.column;
        const span = aspect === "slope" ? (positions[end - 1] - positions[at]) * spacing : 1;
        const base = aspect === "slope" ? gauge.height(gauge.line(start, at), at) : before;
        const least = Math.max(limits.minChange, limits.minRelativeChange * Math.abs(base));
        return (Math.abs(difference) * span) / least || 0;
      });
      return Math.max(...ratios);
    }
    return dropWeakest(cuts, rows, excess, 1 - 1e-9);
  }
  return { fit, gauge, levelCuts: cutsOf(false), spreadCuts: cutsOf(true) };
}

function sizesAt(column: CutColumn, index: number, aspects: readonly Aspect[]): ChangeSize[] {
  const { fit, gauge, levelCuts, spreadCuts } = column;
  const [at, rows] = [valuesBefore(fit.column, index), fit.column.values.length];
  return aspects.flatMap((aspect) => {
    if (aspect === "amplitude" || aspect === "phase") return gauge.cycleSize(aspect, at);
    if (aspect === "shape") return [];
    const cuts = aspect === "spread" ? spreadCuts : levelCuts;
    const [[start], [cut, end]] = [pieceAt(cuts, at - 1, rows), pieceAt(cuts, at, rows)];
    return cut === at && at > 0 ? [gauge.size(aspect, start, at, end)] : [];
  });
}

/** Each column's fit in a segment. A column keeps one fit across changes that are not its own. */
function parametersOf(
  columns: readonly CutColumn[],
  start: number,
  end: number,
): SegmentParameters {
  const fits = columns.map(({ fit: { column }, gauge, levelCuts, spreadCuts }) => {
    const rows = column.values.length;
    const first = Math.min(rows - 1, valuesBefore(column, start));
    const last = Math.max(first, valuesBefore(column, end) - 1);
    const [ofLevel, ofSpread] = [pieceAt(levelCuts, first, rows), pieceAt(spreadCuts, first, rows)];
    const line = gauge.line(...ofLevel);
    const [startLevel, endLevel] = [gauge.height(line, first), gauge.height(line, last)];
    const sd = gauge.sd(Math.max(ofLevel[0], ofSpread[0]), Math.min(ofLevel[1], ofSpread[1]));
    return {
      level: gauge.mean(line, first, last),
      sd,
      slope: gauge.slope(line),
      startLevel,
      endLevel,
    };
  });
  const each = (key: keyof (typeof fits)[number]): number[] => fits.map((fit) => fit[key]);
  const names = new Set(columns.map(({ fit }) => levelName(fit)));
  const flat = { [names.size === 1 ? [...names][0] : "mean"]: each("level"), sd: each("sd") };
  if (!columns.some(({ fit }) => hasTrend(fit))) return flat;
  return {
    ...flat,
    slope: each("slope"),
    startLevel: each("startLevel"),
    endLevel: each("endLevel"),
  };
}

export function hasTrend({ level }: ColumnFit): boolean {
  return level.outline.terms > 0 || level.curvature !== undefined;
}

/** Drops the changes that are too small, and describes the rest in the user's units. */
export function describeEvents(
  fits: readonly ColumnFit[],
  events: readonly Event[],
  rows: number,
  limits: SizeLimits,
): Report {
  const movesOf = fits.map(() => new Map<number, readonly Aspect[]>());
  for (const { index, moves } of events) {
    for (const { column, aspects } of moves) {
      movesOf[column].set(valuesBefore(fits[column].column, index), aspects);
    }
  }
  const columns = fits.map((fit, j) => cutColumn(inOwnScale(fit), movesOf[j], limits));
  const described = events.map(({ moves, ...located }): Change => {
    const sizes = moves.flatMap(({ column, aspects, isNamed }) =>
      isNamed ? sizesAt(columns[column], located.index, aspects) : [],
    );
    const reshaped = moves.filter(({ aspects }) => aspects.includes("shape"));
    const named = [
      ...new Set([
        ...reshaped.map(({ column }) => fits[column].column.name),
        ...sizes.map(({ column }) => column),
      ]),
    ];
    return {
      ...located,
      tentative: located.pValue > FIRM_LEVEL || undefined,
      columns: named,
      sizes,
    };
  });
  const changes = described.filter((change) => change.columns?.length);
  const bounds = segmentBounds(
    changes.map(({ index }) => index),
    rows,
  );
  return {
    changes,
    parameters: bounds.map(([start, end]) => parametersOf(columns, start, end)),
    ignored: described.filter((change) => !change.columns?.length).map(({ index }) => index),
    columns,
  };
}
