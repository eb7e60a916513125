import type { Outcome, PeerOutcome } from "./race.js";
import { figure, type Table } from "./table.js";

const times = (ratio: number): string => `${figure(ratio)}x`;

function agreement(ours: readonly number[], theirs: readonly number[]): string {
  if (ours.length !== theirs.length)
    return `ours has ${figure(ours.length)}, the peer ${figure(theirs.length)}`;
  const furthest = Math.max(0, ...ours.map((index, i) => Math.abs(index - theirs[i])));
  if (furthest === 0) return "identical";
  return furthest === 1 ? "within 1 row" : `within ${furthest} rows`;
}

function verdict(goal: string, isMet: boolean): string {
  return isMet ? goal : `${goal}, missed`;
}

function peerRow(outcome: Outcome, { peer, run, seconds }: PeerOutcome): Table["rows"][number] {
  const { race, changePoints } = outcome;
  const { goal, firstGoal } = peer;
  const ratio = seconds / outcome.seconds;
  // The peer's median stands for its first call too, which is in its favour.
  const firstRatio = seconds / outcome.firstSeconds;
  const goals = [
    goal && verdict(times(goal), ratio >= goal),
    firstGoal && verdict(`first ${times(firstGoal)}`, firstRatio >= firstGoal),
  ];
  return [
    race.name,
    race.rows,
    race.ours,
    `${peer.name} ${run?.version ?? "(recorded, scaled)"}`.replace(/ -$/, ""),
    seconds,
    outcome.seconds,
    times(ratio),
    times(firstRatio),
    times(seconds / outcome.warmSeconds),
    goals.filter(Boolean).join("; "),
    run ? agreement(changePoints, run.changePoints) : "not compared",
  ];
}

function peerTable(outcomes: readonly Outcome[]): Table {
  return {
    title: "Beside other libraries: CPU seconds in the call, and how many times as fast we are",
    header: [
      "workload",
      "rows",
      "ours",
      "peer",
      "peer s",
      "our s",
      "ratio",
      "first",
      "warm",
      "goal",
      "answers",
    ],
    rows: outcomes.flatMap((outcome) => outcome.peers.map((peer) => peerRow(outcome, peer))),
  };
}

function baselineTable(outcomes: readonly Outcome[]): Table {
  return {
    title: "Beside our own times",
    header: ["workload", "rows", "ours", "s", "beside", "its s", "times as long", "goal"],
    rows: outcomes.flatMap(({ race: { name, rows, ours, baseline }, seconds }) => {
      const other = outcomes.find(({ race }) => race.name === baseline?.race);
      if (!baseline || !other) return [];
      const ratio = seconds / other.seconds;
      const goal = verdict(`at most ${baseline.goal}`, ratio <= baseline.goal);
      return [[name, rows, ours, seconds, other.race.name, other.seconds, ratio, goal]];
    }),
  };
}

function limitTable(outcomes: readonly Outcome[]): Table {
  return {
    title: "The limit: CPU seconds, and the warm call as a number of passes over its data",
    header: ["workload", "rows", "ours", "first s", "median s", "warm s", "one pass s", "passes"],
    rows: outcomes
      .filter(({ race }) => race.isLinear)
      .map(({ race, firstSeconds, seconds, warmSeconds, passSeconds }) => [
        ...[race.name, race.rows, race.ours, firstSeconds, seconds, warmSeconds, passSeconds],
        Math.round(warmSeconds / passSeconds),
      ]),
  };
}

export function raceTables(outcomes: readonly Outcome[]): Table[] {
  const tables = [peerTable(outcomes), baselineTable(outcomes), limitTable(outcomes)];
  return tables.filter(({ rows }) => rows.length > 0);
}
