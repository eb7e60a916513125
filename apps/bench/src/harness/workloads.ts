import type { Series } from "@breakline/core";
import { sum } from "@breakline/core-stats/internal";

interface Draws {
  readonly uniform: () => number;
  readonly normal: () => number;
}

interface Design {
  readonly changes: number;
  /** Whether the last value of each row is the response. */
  readonly response?: boolean;
  /** How many trials each row stands for. */
  readonly trials?: number;
  /** The sum of all values, for each number of rows at which peers were recorded. */
  readonly checksums: Readonly<Record<number, number>>;
  /** `state` alternates between 0 and 1. `lag(k, j)` is column j, k rows back, or 0 before row 0. */
  row(
    state: number,
    draws: Draws,
    lag: (back: number, column: number) => number,
    row: number,
  ): number[];
}

/** Mulberry32 with seed 1 and Box-Muller normals: the stream that the peers were recorded on. */
function createDraws(): Draws {
  let state = 1;
  function uniform(): number {
    state = (state + 0x6d2b79f5) | 0;
    let mixed = Math.imul(state ^ (state >>> 15), state | 1);
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61);
    return ((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32;
  }
  const normal = (): number =>
    Math.sqrt(-2 * Math.log(1 - uniform())) * Math.cos(2 * Math.PI * uniform());
  return { uniform, normal };
}

const times = (count: number, value: (j: number) => number): number[] =>
  Array.from({ length: count }, (_, j) => value(j));

function shifted(columns: number, step: number, moving = columns): Design["row"] {
  return (state, { normal }) => times(columns, (j) => (j < moving ? step * state : 0) + normal());
}

function regression(
  columns: number,
  active: number,
  respond: (signal: number, draws: Draws) => number,
): Pick<Design, "row" | "response"> {
  return {
    response: true,
    row(state, draws) {
      const covariates = times(columns, draws.normal);
      return [...covariates, respond((1 - 2 * state) * sum(covariates.slice(0, active)), draws)];
    },
  };
}

/** By inversion, from one uniform. */
function poissonCount(rate: number, { uniform }: Draws): number {
  let count = 0;
  for (let mass = Math.exp(-rate), rest = uniform() - mass; rest > 0; rest -= mass) {
    mass *= rate / ++count;
  }
  return count;
}

const waitingTime = ({ uniform }: Draws): number => -Math.log(1 - uniform());

const counts: Design["row"] = (state, draws) => [poissonCount(5 + 3 * state, draws)];
const spreads: Design["row"] = (state, { normal }) => [(1 + state) * normal()];

const TRIALS = 20;

const AR_WEIGHTS = [
  [0.6, -0.2, 0.1],
  [-0.4, 0.2, 0.3],
];

const designs = {
  "mean-10": {
    changes: 10,
    checksums: { 1e6: 452556.631, 2e5: 90633.675, 1e5: 45228.596, 2000: 891.689 },
    row: (state, { normal }) => [state + normal()],
  },
  "mean-1000": {
    changes: 1000,
    checksums: { 1e6: 497511.631 },
    row: (state, { normal }) => [state + normal()],
  },
  "counts-10": { changes: 10, checksums: {}, row: counts },
  "counts-1000": { changes: 1000, checksums: {}, row: counts },
  "spread-10": { changes: 10, checksums: {}, row: spreads },
  "spread-1000": { changes: 1000, checksums: {}, row: spreads },
  waits: {
    changes: 1000,
    checksums: {},
    row: (state, draws) => [(1 + 2 * state) * waitingTime(draws)],
  },
  successes: {
    trials: TRIALS,
    changes: 1000,
    checksums: {},
    row: (state, { uniform }) => [sum(times(TRIALS, () => +(uniform() < 0.3 + 0.1 * state)))],
  },
  // Negative binomial with a dispersion of 1.
  bursts: {
    changes: 1000,
    checksums: {},
    row: (state, draws) => [poissonCount((3 + 6 * state) * waitingTime(draws), draws)],
  },
  meanvar: {
    changes: 100,
    checksums: { 1e5: 48968.86 },
    row: (state, { normal }) => [state + (1 + state) * normal()],
  },
  "mean-20d": { changes: 100, checksums: { 1e5: 493200.265 }, row: shifted(20, 0.5) },
  faint: { changes: 10, checksums: {}, row: shifted(1, 0.125) },
  drift: {
    changes: 0,
    checksums: {},
    row: (_, { normal }, __, row) => [row / 25_000 + normal()],
  },
  ties: {
    changes: 10,
    checksums: {},
    row: (state, { normal }) => [Math.round(state + 0.25 * normal())],
  },
  kernel: { changes: 10, checksums: { 2e4: 22501.096 }, row: shifted(5, 0.5) },
  "kernel-quiet": { changes: 0, checksums: {}, row: shifted(5, 0) },
  energy: { changes: 3, checksums: { 2000: 2565.835, 1000: 1282.277 }, row: shifted(5, 0.5) },
  cp3o: { changes: 4, checksums: { 5000: 2032.277 }, row: shifted(1, 1) },
  forest: { changes: 4, checksums: { 1e4: 9724.675 }, row: shifted(20, 0.5, 5) },
  // A sine, then a sawtooth of the same period. claspy finds nothing where the shapes come back.
  waves: {
    changes: 1,
    checksums: {},
    row(state, { normal }, _, row) {
      const phase = (row % 40) / 40;
      const shape = state === 0 ? Math.sin(2 * Math.PI * phase) : 2.4 * (phase - 0.5);
      return [shape + 0.1 * normal()];
    },
  },
  logistic: {
    changes: 2,
    checksums: { 1500: 864.162 },
    ...regression(5, 5, (signal, { uniform }) => (uniform() < 1 / (1 + Math.exp(-signal)) ? 1 : 0)),
  },
  lm: {
    changes: 4,
    checksums: { 5000: 12.658 },
    ...regression(5, 5, (signal, { normal }) => 0.5 * signal + normal()),
  },
  lasso: {
    changes: 2,
    checksums: { 1500: -347.508 },
    ...regression(50, 5, (signal, { normal }) => signal + normal()),
  },
  ar3: {
    changes: 4,
    checksums: { 5000: 103.089 },
    row: (state, { normal }, lag) => [
      sum(AR_WEIGHTS[state].map((weight, k) => weight * lag(k + 1, 0))) + normal(),
    ],
  },
  var: {
    changes: 2,
    checksums: { 4000: -341.29 },
    row: (state, { normal }, lag) =>
      times(15, (j) => (j < 14 ? (state === 0 ? -0.6 : 0.6) * lag(1, j + 1) : 0) + normal()),
  },
} satisfies Record<string, Design>;

export type WorkloadName = keyof typeof designs;

/** Each workload at each size that has a checksum. */
export const recordedSizes = Object.entries(designs).flatMap(([name, { checksums }]) =>
  Object.keys(checksums).map((rows) => [name as WorkloadName, Number(rows)] as const),
);

/** Generates a workload, and throws if it is not the data that the peers were recorded on. */
export function workload(name: WorkloadName, rows: number): Series {
  const design: Design = designs[name];
  const draws = createDraws();
  const values: Float64Array[] = [];
  let row = 0;
  const lag = (back: number, column: number): number => values[column]?.[row - back] ?? 0;
  for (; row < rows; row++) {
    const cells = design.row(Math.floor((row * (design.changes + 1)) / rows) % 2, draws, lag, row);
    for (let j = 0; j < cells.length; j++) (values[j] ??= new Float64Array(rows))[row] = cells[j];
  }

  const checksum = sum(values.map(sum));
  if (rows in design.checksums && Math.abs(checksum - design.checksums[rows]) > 1e-3) {
    throw new Error(`${name} sums to ${checksum}, not to the recorded ${design.checksums[rows]}.`);
  }
  const columns = values.map((column, j) => ({ name: `x${j + 1}`, values: column }));
  if (design.trials) {
    const trials = { name: "trials", values: new Float64Array(rows).fill(design.trials) };
    return { rows, columns, trials };
  }
  if (!design.response) return { rows, columns };
  return {
    rows,
    columns: columns.slice(0, -1),
    response: [{ name: "y", values: values[values.length - 1] }],
  };
}
