// Steps II and III of the paper, and its thresholding of the coefficients.
import { segmentBounds } from "@breakline/core";
import type { Matrix } from "@breakline/core-linalg";
import { dot, rowOf } from "@breakline/core-linalg/internal";
import { momentsOf, type Moments } from "@breakline/solvers";
import { bestHandover, clusterPositions, highGroup } from "@breakline/solvers/internal";
import { refitSupport, residualSquares, residualsOf } from "@breakline/solvers/internal";
import type { BreakRule } from "@breakline/solvers/internal";
import type { FusedFit } from "./fuse.js";
import { countNonzero, logResidualTerm, type LinearModel, type SparseFit } from "./model.js";

/** The BIC of the model that jumps only into these blocks, each stretch taking its middle block's fit. */
function jumpBic(
  { data, rows }: LinearModel,
  fused: FusedFit,
  jumpBlocks: readonly number[],
): number {
  const squares = new Float64Array(data.responses.length);
  let freedom = 0;
  let previous: Float64Array | undefined;
  for (const [first, limit] of segmentBounds(jumpBlocks, fused.jumps.length)) {
    const coefficients = fused.coefficients((first + limit - 1) >> 1);
    squares.forEach((_, i) => {
      const residuals = residualsOf(
        data,
        i,
        rowOf(coefficients, i),
        fused.edges[first],
        fused.edges[limit],
      );
      squares[i] += dot(residuals, residuals);
    });
    freedom += countNonzero(
      coefficients.data.map((value, cell) => value - (previous?.[cell] ?? 0)),
    );
    previous = coefficients.data;
  }
  return logResidualTerm(squares, rows) + freedom * Math.log(rows);
}

/** Takes the largest jumps by 2-means while the BIC falls, and clusters them. As published, the first round always stands. */
export function thresholdJumps(model: LinearModel, fused: FusedFit): number[][] {
  const remaining = fused.jumps.slice();
  let kept: number[] = [];
  for (let least = Infinity; ;) {
    const { indices } = highGroup(remaining);
    const joined = [...kept, ...indices].sort((a, b) => a - b);
    const bic = indices.length > 0 ? jumpBic(model, fused, joined) : Infinity;
    if (bic >= least) break;
    [kept, least] = [joined, bic];
    for (const block of indices) remaining[block] = 0;
  }
  const share = fused.blockSize / Math.sqrt(model.rows);
  const widest = share <= 0.25 ? 9 : share <= 0.5 ? 7 : 5;
  return clusterPositions(kept, widest - 2, widest);
}

/** Each local maximum of the jumps, as a cluster of its own. */
export function peakJumps({ jumps }: FusedFit): number[][] {
  return [...jumps.keys()]
    .filter((k) => jumps[k] > jumps[k - 1] && jumps[k] >= (jumps[k + 1] ?? 0))
    .map((k) => [k]);
}

/** The best row from `first` to `last` at which a segment may start; undefined where there is none. */
export function handOver(
  { data }: LinearModel,
  fits: readonly [Matrix, Matrix],
  [first, last]: readonly [number, number],
  canBreak: BreakRule,
  weights?: Float64Array,
): number | undefined {
  if (first > last) return undefined;
  const { profile } = bestHandover(data, fits, [first, last], weights);
  let best: number | undefined;
  for (let row = first; row <= last; row++) {
    if (canBreak(row) && (best === undefined || profile[row - first] < profile[best - first]))
      best = row;
  }
  return best;
}

/** Takes each cluster of blocks to a row, at least `minSize` after the last. Also returns each segment's fit. */
export function locateClusters(
  model: LinearModel,
  fused: FusedFit,
  clusters: readonly (readonly number[])[],
  { minSize, canBreak }: { readonly minSize: number; readonly canBreak: BreakRule },
): { changePoints: number[]; coefficients: Matrix[] } {
  const { edges, jumps } = fused;
  const between = (k: number): Matrix =>
    fused.coefficients(
      ((clusters[k - 1]?.at(-1) ?? 0) + (clusters[k]?.[0] ?? jumps.length) - 1) >> 1,
    );
  const changePoints: number[] = [];
  const coefficients = [between(0)];
  clusters.forEach((cluster, k) => {
    const first = Math.max(edges[cluster[0] - 1], (changePoints.at(-1) ?? 0) + minSize);
    const last = Math.min(edges[cluster[cluster.length - 1] + 1], model.rows - minSize);
    const after = between(k + 1);
    const row = handOver(model, [between(k), after], [first, last], canBreak);
    if (row === undefined) return;
    changePoints.push(row);
    coefficients.push(after);
  });
  return { changePoints, coefficients };
}

function assess(moments: Moments, coefficients: Matrix): SparseFit {
  const squares = new Float64Array(coefficients.rows).map((_, i) =>
    residualSquares(moments, i, rowOf(coefficients, i)),
  );
  return { coefficients, residualSquares: squares, rows: moments.rows };
}

/** Zeroes a segment's small coefficients, at the threshold with the least BIC. */
export function thresholdCoefficients(
  { data }: LinearModel,
  [start, end]: readonly [number, number],
  fitted: Matrix,
  refit: boolean,
): SparseFit {
  const moments = momentsOf(data, start, end);
  const sizes = fitted.data.map(Math.abs).filter(Boolean).sort();
  const ratio = sizes[sizes.length - 1] / sizes[0];
  const steps = sizes.length === 0 ? 0 : ratio >= 1e4 ? 50 : 25;
  const thresholds = [
    0,
    ...Array.from({ length: steps }, (_, k) => sizes[0] * ratio ** (k / (steps - 1)) * (1 + 1e-12)),
  ];
  const bic = (fit: SparseFit): number =>
    logResidualTerm(fit.residualSquares, fit.rows) +
    countNonzero(fit.coefficients.data) * Math.log(fit.rows);
  const { coefficients } = thresholds
    .map((threshold) =>
      assess(moments, {
        ...fitted,
        data: fitted.data.map((value) => (Math.abs(value) > threshold ? value : 0)),
      }),
    )
    .reduce((best, fit) => (bic(fit) < bic(best) ? fit : best));
  if (refit) data.responses.forEach((_, i) => refitSupport(moments, i, rowOf(coefficients, i)));
  return assess(moments, coefficients);
}
