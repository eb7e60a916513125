import { auto } from "@breakline/auto";
import type { Change } from "@breakline/core";
import { median } from "@breakline/core-stats";
import { arNoise, evenChanges } from "@breakline/evaluate";
import { matchChanges } from "@breakline/evaluate/internal";
import { replicate, share, type Study } from "../../harness/study.js";
import { percent } from "../../harness/table.js";
import { randomWalk, rowByRow, scenario, wave, type Generator } from "./designs.js";

const ROWS = 1000;

interface Planted {
  readonly label: string;
  readonly generate: Generator;
  /** The rows by which a change may be missed: more for those that are less sharp. */
  readonly margin: number;
  /** The middle row where absent. */
  readonly truth?: readonly number[];
  /** The true leading size of the last change, where its intervals are to be checked. */
  readonly size?: number;
}

function planted(label: string, generate: Generator, margin: number, size?: number): Planted {
  return { label, generate, margin, size };
}

const step = (share: number): number => Number(share >= 0.5);

const DESIGNS: Planted[] = [
  planted("1-sigma step", scenario("steps", { size: 1 }), 25, 1),
  planted("2-sigma step under AR(0.5)", scenario("autocorrelated"), 25, 2),
  planted("8-sigma step under AR(0.9)", scenario("wandering"), 25, 8),
  planted("2-sigma step among spikes", scenario("spikes"), 10, 2),
  planted("2-sigma step in t(3) noise", scenario("heavy-tails"), 10, 2),
  planted("2-sigma step on a trend", scenario("trend"), 10, 2),
  planted("2-sigma step on a cycle", scenario("seasonal"), 10, 2),
  planted(
    "5-sigma step on a quadratic curve",
    rowByRow((random, _, share) => 100 * share ** 2 + 5 * step(share) + random.normal()),
    10,
    5,
  ),
  planted(
    "15-sigma step in a random walk",
    (random, rows) => randomWalk(random, rows).map((level, row) => level + 15 * step(row / rows)),
    2,
    15,
  ),
  planted(
    "6-sd ramp over 20 rows under AR(0.9)",
    (random, rows) =>
      arNoise(random, rows, [0.9]).map(
        (noise, row) => noise * Math.sqrt(0.19) + 6 * Math.max(0, Math.min(1, (row - 490) / 20)),
      ),
    15,
  ),
  planted("bend: flat, then a rise of 5 sigma", scenario("bends"), 50, 0.01),
  planted("doubling of the spread", scenario("spread"), 25, 1),
  planted(
    "tenfold spread under AR(0.8)",
    (random, rows) => arNoise(random, rows, [0.8]).map((x, row) => x * 10 ** step(row / rows)),
    10,
    15,
  ),
  planted(
    "doubling of a cycle's amplitude",
    rowByRow((random, row, share) => (3 + 3 * step(share)) * wave(row, 24) + random.normal()),
    12,
    3,
  ),
  planted(
    "a cycle a quarter turn later",
    rowByRow((random, row, share) => 3 * wave(row - 6 * step(share), 24) + random.normal()),
    12,
    6,
  ),
  planted("doubling of a Poisson rate of 3", scenario("counts"), 10, 3),
  planted("probability from 0.2 to 0.5", scenario("binary"), 50, 0.3),
  {
    ...planted(
      "1.5-sigma step beside a 30-sigma step",
      rowByRow((random, row) => (row < 333 ? 0 : row < 667 ? 30 : 31.5) + random.normal()),
      10,
      1.5,
    ),
    truth: [333, 667],
  },
  {
    ...planted("ten 2-sigma steps", scenario("steps", { changes: 10 }), 10, -2),
    truth: evenChanges(ROWS, 10),
  },
  planted("1.5-sigma step in one column of 50", scenario("one-column-of-many"), 10, 1.5),
  planted("0.2-sigma step in all of 50 columns", scenario("all-columns"), 25),
];

function nearest(changes: readonly Change[], row: number): Change {
  return changes.reduce((a, b) => (Math.abs(b.index - row) < Math.abs(a.index - row) ? b : a));
}

function holds(interval: readonly number[] | undefined, value: number): boolean {
  return interval !== undefined && interval[0] <= value && value <= interval[1];
}

function measure(design: Planted, replicates: number): (string | number)[] {
  const { label, generate, margin, truth = [ROWS / 2], size } = design;
  const runs = replicate(replicates, (random) => auto(generate(random, ROWS)).changes);
  const hasAll = (changes: readonly Change[]): boolean => {
    const found = changes.map(({ index }) => index);
    return matchChanges(truth, found, margin).length === truth.length;
  };
  const shares = [
    share(runs, hasAll),
    share(runs, (changes) => hasAll(changes.filter(({ tentative }) => !tentative))),
    share(runs, (changes) => hasAll(changes) && changes.length === truth.length),
  ];
  const row = [label, margin, ...shares.map(percent)];
  if (size === undefined) return [...row, "", "", ""];
  const last = truth[truth.length - 1];
  const closest = runs.filter(({ length }) => length > 0).map((changes) => nearest(changes, last));
  return [
    ...row,
    percent(share(closest, ({ interval }) => holds(interval, last))),
    median(closest.map(({ interval: [low, high] = [0, 0] }) => high - low + 1)),
    percent(share(closest, ({ sizes }) => holds(sizes?.[0].interval, size))),
  ];
}

export const studies: Study[] = [
  {
    name: "auto-planted",
    summary: "How often auto finds planted changes, and its intervals hold their place and size",
    replicates: 300,
    run({ replicates }) {
      const header = ["design", "margin", "found", "firmly", "and no other"];
      return [
        {
          title: `Changes planted in ${ROWS} rows, in ${replicates} runs`,
          header: [...header, "place covered", "median rows", "size covered"],
          rows: DESIGNS.map((design) => measure(design, replicates)),
        },
      ];
    },
  },
];
