import { BASELINE_RUNS, findMoves, type Move, type Strays } from "../judge/moves.js";
import { fitsPattern, isSameCommit, rowName, timeAt, type Metric } from "../metrics/metric.js";
import type { Better } from "../run.js";
import type { Acceptance } from "../store/acceptances.js";
import type { JudgedRuns } from "./runs-to-judge.js";
import type { Excused, Finding, FindingSize } from "./verdict.js";

/** A finding before the number of series is allowed for. */
export interface Candidate extends Pick<Partial<Excused>, "why" | "detail"> {
  readonly finding: Finding;
  readonly isWorse: boolean;
  /** Its size, in scales of the noise. */
  readonly distance: number;
}

export interface Subject {
  readonly metric: Metric;
  readonly better: Better;
  readonly runs: JudgedRuns;
  /** The first run at which a change counts. */
  readonly first: number;
}

function sizeOf({ before, after, interval }: Move): FindingSize {
  const size = { before, after, difference: after - before, interval };
  if (before === 0) return size;
  const [relative, low, high] = [size.difference, ...interval].map((by) => by / Math.abs(before));
  return { ...size, relative, relativeInterval: [low, high] };
}

function toFinding({ metric, better, runs }: Subject, move: Move, current: number): Finding {
  const commitOf = (run: number): string | undefined => metric.commits?.[runs.rows[run]?.[0]];
  // A creep's first run is still at the old level.
  const [run, earliest] =
    move.kind === "creep" ? [move.run + 1, move.run + 1] : [move.run, move.span[0]];
  const [good, bad] = [commitOf(earliest - 1), commitOf(move.span[1])];
  const [index] = runs.rows[run];
  return {
    series: metric.name,
    kind: move.kind,
    index,
    commit: commitOf(run),
    time: timeAt(metric, index),
    lastGoodCommit: commitOf(run - 1),
    range: good && bad && good !== bad ? `${good}..${bad}` : undefined,
    runs: runs.values.length - run,
    size: sizeOf(move),
    current,
    unit: metric.unit,
    better,
    pValue: move.pValue,
  };
}

function runNamed({ metric, runs }: Subject, name: string | undefined): number {
  if (name === undefined) return -1;
  return runs.rows.findLastIndex(([row]) => isSameCommit(rowName(metric, row), name));
}

/** What is left of a creep after the run up to which it was accepted. */
function creepAfter(values: readonly number[], creep: Move, from: number): Move[] {
  const rest = values.slice(from, creep.span[1] + 1);
  if (rest.length <= BASELINE_RUNS) return [];
  return findMoves(rest).moves.map(({ run, span, undoneAt, ...move }) => ({
    ...move,
    run: run + from,
    span: [span[0] + from, span[1] + from],
    undoneAt: undoneAt === undefined ? creep.undoneAt : undoneAt + from,
  }));
}

/** The changes of one series, each with the reason why it does not count, if there is one. */
export function findCandidates(
  subject: Subject,
  minChange: number,
  acceptances: readonly Acceptance[],
): { candidates: Candidate[]; strays: Strays; noiseGrowth?: number } {
  const { metric, better, runs, first } = subject;
  const { moves, level, strays, noiseGrowth } = findMoves(runs.values, { first, fork: runs.fork });
  const accepted = acceptances
    .filter(({ series }) => fitsPattern(metric.name, series))
    .map((each) => ({
      ...each,
      run: runNamed(subject, each.commit),
      last: runNamed(subject, each.through),
    }))
    .sort((a, b) => b.last - a.last);

  function candidate(move: Move, reason?: string): Candidate[] {
    const finding = toFinding(subject, move, level);
    const base = {
      finding,
      distance: move.distance,
      isWorse: move.after > move.before === (better === "lower"),
    };
    const place = move.kind === "creep" ? move.span[1] : move.run;
    // A base's creep is not the doing of a branch, though it goes on there.
    const isEarlier = place < first || move.run < (runs.fork ?? 0);
    const isSmall = 100 * Math.abs(finding.size.relative ?? Infinity) < minChange;
    const { undoneAt } = move;
    if (isEarlier)
      return isSmall || undoneAt !== undefined || reason ? [] : [{ ...base, why: "earlier" }];
    if (undoneAt !== undefined)
      return [{ ...base, why: "undone", detail: rowName(metric, runs.rows[undoneAt][0]) }];
    if (reason !== undefined) return [{ ...base, why: "accepted", detail: reason }];
    return [isSmall ? { ...base, why: "small" } : base];
  }

  const steps = new Set(moves.filter(({ kind }) => kind === "step").map(({ run }) => run));
  const candidates = moves.flatMap((move) => {
    // More runs may move a step's estimate by one. But an acceptance that fits one step covers no other.
    const known = accepted.find(({ run }) =>
      steps.has(run) && move.kind === "step"
        ? run === move.run
        : run >= 0 && run >= move.span[0] - 1 && run <= move.span[1] + 1,
    );
    const isNewer = known && move.kind === "step" && known.last >= 0 && move.span[0] > known.last;
    if (!known || isNewer) return candidate(move);
    const rest =
      move.kind === "creep" ? creepAfter(runs.values, move, Math.max(known.run, known.last)) : [];
    return [...candidate(move, known.reason), ...rest.flatMap((each) => candidate(each))];
  });
  return { candidates, strays, noiseGrowth };
}
