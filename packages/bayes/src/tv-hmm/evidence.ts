import type { Matrix } from "@breakline/core-linalg";
import { logDeterminant, zeros } from "@breakline/core-linalg/internal";
import { logGamma } from "@breakline/core-stats/internal";
import type { SegmentScores } from "../boundaries/prune.js";
import { addRow, emptyMoments, momentsOf, type Moments } from "./moments.js";
import { factorOrRefuse, type RegimePrior } from "./regime.js";

/** The prior of a segment's mean is worth this many rows. */
const MEAN_WEIGHT = 0.01;

/** Scores a segment by its log evidence under a normal-Wishart prior, less (rows · columns / 2) ln π. */
export function evidenceScores(data: Matrix, prior: RegimePrior, tick: () => void): SegmentScores {
  const size = data.columns;
  const scatter = zeros(size, size);
  const lengthTerms = new Float64Array(data.rows + 1).map((_, length) => {
    let terms = prior.degrees * Math.log(prior.scatter) - Math.log1p(length / MEAN_WEIGHT);
    terms *= size / 2;
    for (let d = 0; d < size; d++) {
      terms += logGamma((prior.degrees + length - d) / 2) - logGamma((prior.degrees - d) / 2);
    }
    return terms;
  });

  /** Of the rows that are in `upTo` but not in `before`. */
  function evidence(before: Moments, upTo: Moments): number {
    const length = upTo[0] - before[0];
    for (let i = 0, at = 1 + size; i < size; i++) {
      const shrunk = (upTo[1 + i] - before[1 + i]) / (length + MEAN_WEIGHT);
      for (let j = 0; j <= i; j++, at++) {
        scatter.data[i * size + j] = upTo[at] - before[at] - shrunk * (upTo[1 + j] - before[1 + j]);
      }
      scatter.data[i * (size + 1)] += prior.scatter;
    }
    const spread = logDeterminant(factorOrRefuse(scatter, scatter));
    return lengthTerms[length] - 0.5 * (prior.degrees + length) * spread;
  }

  return {
    length: data.rows,
    among(edges) {
      tick();
      const running = emptyMoments(size);
      const upTo = edges.map((edge, i) => {
        for (let row = edges[i - 1] ?? 0; row < edge; row++) addRow(running, data, row, 1);
        return running.slice();
      });
      return (i, j) => evidence(upTo[i], upTo[j]);
    },
    bestSplit(start, end) {
      tick();
      const [none, left, all] = [
        emptyMoments(size),
        emptyMoments(size),
        momentsOf(data, start, end),
      ];
      const whole = evidence(none, all);
      let best = { at: start, gain: -Infinity };
      for (let at = start + 1; at < end; at++) {
        addRow(left, data, at - 1, 1);
        const gain = evidence(none, left) + evidence(left, all) - whole;
        if (gain > best.gain) best = { at, gain };
      }
      return best;
    },
  };
}
