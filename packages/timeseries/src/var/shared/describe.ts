import { segmentBounds } from "@breakline/core";
import type { Change, Column, SegmentParameters, Series } from "@breakline/core";
import { changeSize, summariseSegment } from "@breakline/core/internal";
import type { Matrix } from "@breakline/core-linalg";
import { rowOf } from "@breakline/core-linalg/internal";
import { mean } from "@breakline/core-stats";
import { rescale } from "@breakline/core-stats/internal";
import type { Moments } from "@breakline/solvers";
import { residualScatter, residualsOf, residualSquares } from "@breakline/solvers/internal";
import { supportOf } from "@breakline/solvers/internal";
import { correlationsOf } from "../../costs/autoregression.js";
import { interceptsOf, transitionOf, type Lagged } from "../../shared/lagged.js";
import { diagonalOf } from "../../shared/noise.js";
import { spectralRadius } from "../../shared/spectral-radius.js";
import { grangerEdges, type GrangerEdge } from "../toolkit/network.js";
import { ownIntercepts } from "./levels.js";
import type { SegmentFit, VarProblem } from "./problem.js";
import type { Segments } from "./segments.js";

const MOST_SIZES = 10;

export interface FittedSegment extends SegmentFit {
  readonly start: number;
  readonly end: number;
  /** Of the rows that were fitted. */
  readonly moments: Moments;
  readonly radius: number;
  /** With standardised weights. */
  readonly edges: readonly GrangerEdge[];
}

/** Fits the segments without the rows next to a change, which may belong to the other side. */
export function fitSegments(
  { problem, model }: Segments,
  changePoints: readonly number[],
  usualMargin?: number,
): FittedSegment[] {
  const { data, table, options } = problem;
  const margin =
    options.margin ?? usualMargin ?? Math.max(data.order, Math.ceil(Math.log(data.rows)));
  const bounds = segmentBounds(changePoints, data.rows);
  const ranges = bounds.map(([start, end]): [number, number] => {
    const cut = Math.min(margin, Math.floor((end - start) / 4));
    return [start === 0 ? 0 : start + cut, end === data.rows ? end : end - cut];
  });
  const moments = ranges.map(([start, end]) => table.between(start, end));
  const unitless = { ...data, scales: data.scales.map(() => 1) };
  return model.estimate(moments, problem.intercepts ? undefined : ranges).map((fit, k) => ({
    ...fit,
    start: bounds[k][0],
    end: bounds[k][1],
    moments: moments[k],
    radius: spectralRadius(fit.transition, data.order),
    edges: grangerEdges(
      transitionOf(unitless, fit.parts?.sparse ?? fit.transition),
      options.edgeThreshold,
    ),
  }));
}

/** Each column's one-step errors about their segment's mean, by row of the fitted data. */
export function innovationsOf(data: Lagged, fitted: readonly FittedSegment[]): Float64Array[] {
  return data.responses.map((_, i) => {
    const errors = new Float64Array(data.rows);
    for (const { start, end, transition } of fitted) {
      const own = residualsOf(data, i, rowOf(transition, i), start, end);
      errors.set(rescale(own, mean(own), 1), start);
    }
    return errors;
  });
}

/** The same as columns of the series, whose first rows have no error. */
export function residualColumnsOf(
  { rows }: Series,
  { names }: Lagged,
  innovations: readonly Float64Array[],
): Column[] {
  return innovations.map((errors, i) => {
    const values = new Float64Array(rows).fill(NaN);
    values.set(errors, rows - errors.length);
    return { name: names[i], values };
  });
}

export function densityOf({ transition, parts }: SegmentFit): number {
  return supportOf((parts?.sparse ?? transition).data).length / transition.data.length;
}

export function parametersOf(
  series: Series,
  { data, intercepts }: VarProblem,
  segment: FittedSegment,
): SegmentParameters {
  const { transition, parts, moments, start, end } = segment;
  const scatter = residualScatter(moments, transition);
  return {
    ...summariseSegment(series, start && start + data.order, end + data.order),
    transition: transitionOf(data, transition),
    sparse: parts && transitionOf(data, parts.sparse),
    lowRank: parts && transitionOf(data, parts.lowRank),
    rank: parts?.rank,
    intercept: intercepts ? ownIntercepts(data, segment) : interceptsOf(data, transition),
    noise: Array.from(
      diagonalOf(scatter),
      (squares, i) => data.scales[i] * Math.sqrt(Math.max(0, squares) / moments.rows),
    ),
    noiseCorrelation: correlationsOf(scatter),
    spectralRadius: segment.radius,
    density: densityOf(segment),
    edges: segment.edges.map(({ from, to, lag, weight }) => ({
      from: data.names[from],
      to: data.names[to],
      lag,
      weight,
    })),
  };
}

/** The columns that their own segment's fit predicts clearly better than the other's; at least one. */
function movedColumns(
  { data, noise }: VarProblem,
  before: FittedSegment,
  after: FittedSegment,
): string[] {
  const excess = (own: FittedSegment, other: Matrix, i: number): number =>
    residualSquares(own.moments, i, rowOf(other, i)) -
    residualSquares(own.moments, i, rowOf(own.transition, i));
  const ranked = data.names
    .map((name, i) => {
      const loss = Math.min(
        excess(before, after.transition, i),
        excess(after, before.transition, i),
      );
      return { name, evidence: loss / noise.variances[i] };
    })
    .sort((a, b) => b.evidence - a.evidence);
  const clear = 2 * Math.log(data.rows * data.covariates.length);
  return ranked.filter(({ evidence }, k) => k === 0 || evidence > clear).map(({ name }) => name);
}

export function changeBetween(
  segments: Segments,
  before: FittedSegment,
  after: FittedSegment,
): Change {
  const { names, scales, order } = segments.problem.data;
  const [from, to] = [before.transition.data, after.transition.data];
  const moves = to.map((value, cell) => Math.abs(value - from[cell]));
  const largest = supportOf(moves)
    .sort((a, b) => moves[b] - moves[a])
    .slice(0, MOST_SIZES);
  const sizes = largest.map((cell) => {
    const [i, j] = [Math.floor(cell / after.transition.columns), cell % after.transition.columns];
    const [lag, k] = [1 + Math.floor(j / names.length), j % names.length];
    const unit = scales[i] / scales[k];
    return changeSize(
      names[i],
      `effect of ${names[k]} at lag ${lag}`,
      unit * from[cell],
      unit * to[cell],
    );
  });
  return {
    index: after.start + order,
    score: segments.gain(before.start, after.start, after.end),
    columns: movedColumns(segments.problem, before, after),
    sizes,
  };
}
