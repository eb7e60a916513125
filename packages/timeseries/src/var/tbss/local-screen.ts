import { median } from "@breakline/core-stats";
import { clusterPositions } from "@breakline/solvers/internal";
import { logPredictors } from "../../shared/noise.js";
import { thin } from "../shared/screen.js";
import type { Segments } from "../shared/segments.js";
import { peel } from "./threshold.js";

const LEAST_JUMP = 0.01;
const RADII = 5;
const AGREEING_RADII = 3;

/** The changes that fits to `radius` rows on either side of the candidates bear out. */
function screenAt(
  segments: Segments,
  candidates: readonly number[],
  radius: number,
  blockSize: number,
): number[] {
  const { problem } = segments;
  const { rows } = problem.data;
  const windowOf = (row: number): [number, number] => [
    Math.max(0, row - radius),
    Math.min(rows, row + radius),
  ];
  const gainAt = (row: number): number => segments.gain(windowOf(row)[0], row, windowOf(row)[1]);
  const gains = candidates.map(gainAt);

  function place(kept: readonly number[]): number[] {
    const survivors = kept.filter((k) => gains[k] > problem.penalty).map((k) => candidates[k]);
    const found = clusterPositions(survivors, 2 * radius, 2 * radius).map((group) => {
      const centre = Math.round(median(group));
      const [start, end] = windowOf(centre);
      const first = Math.max(start + 1, group[0] - blockSize);
      const last = Math.min(end - 1, group[group.length - 1] + blockSize);
      const [before, after] = [segments.fit(start, centre), segments.fit(centre, end)];
      return { row: segments.handover(before, after, first, last).index, strength: gainAt(centre) };
    });
    return thin(found, problem);
  }
  // The ends are taken to be free of change, and so anchor the low group.
  const reference = Math.min(problem.penalty, Math.max(gainAt(radius), gainAt(rows - radius)));
  return place(
    peel([...gains, reference, reference], (kept) => segments.objective(place(kept)), 2),
  );
}

/** Tries growing radii, and keeps the answer whose count of changes repeats. */
export function screenLocally(
  segments: Segments,
  edges: readonly number[],
  jumps: Float64Array,
  blockSize: number,
): number[] {
  const { data, minSize } = segments.problem;
  const isInside = (row: number): boolean => Math.min(row, data.rows - row) >= minSize;
  const candidates = edges.filter((row, k) => jumps[k] > LEAST_JUMP && isInside(row));
  const smallest = Math.max(
    blockSize,
    minSize,
    Math.floor(Math.log(data.rows) * logPredictors(data.responses.length)),
  );
  const answers: number[][] = [];
  for (let step = 1; step <= RADII; step++) {
    const answer = screenAt(
      segments,
      candidates,
      Math.min(step * smallest, data.rows >> 1),
      blockSize,
    );
    answers.push(answer);
    const recent = answers.slice(-AGREEING_RADII);
    if (recent.length === AGREEING_RADII && recent.every(({ length }) => length === answer.length))
      return answer;
  }
  const votes = answers.map(
    (answer) => answers.filter(({ length }) => length === answer.length).length,
  );
  return answers[votes.lastIndexOf(Math.max(...votes))];
}
