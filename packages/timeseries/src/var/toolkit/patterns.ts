import { invalidOption, option, type OptionsInput } from "@breakline/core";
import { resolveOptions } from "@breakline/core/internal";
import { singularValues } from "@breakline/core-linalg/internal";
import { createRandom } from "@breakline/core-stats";
import { sum } from "@breakline/core-stats/internal";

const patternOptions = {
  columns: option.integer({
    description: "The size of the matrix.",
    min: 1,
    max: 2000,
    default: 20,
  }),
  pattern: option.choice({
    description: "Where the sparse effects lie. column and row fill the `lines` given.",
    choices: ["superdiagonal", "diagonal", "random", "column", "row"],
    default: "superdiagonal",
  }),
  signal: option.number({ description: "The value of every sparse effect.", default: 0.8 }),
  density: option.number({
    description: "The share of the cells that random fills.",
    min: 0,
    max: 1,
    default: 0.05,
  }),
  lines: option.numbers({ description: "The columns or rows to fill.", min: 0, default: [0] }),
  factorWeights: option.numbers({
    description: "Add a low-rank part with these eigenvalues, before scaling.",
    above: 0,
    default: [],
  }),
  ratio: option.number({
    description: "Its largest entry, over the size of `signal`.",
    min: 0,
    default: 0.25,
  }),
  seed: option.integer({
    description: "Seed for random cells and factors. Keep it to keep them.",
    min: 0,
    default: 1,
  }),
};

/**
 * One lag's matrix for `simulateVar`: a sparse pattern, and a low-rank part if asked for.
 *
 * @example
 * varPattern({ columns: 2, pattern: "diagonal", signal: 0.5 }); // => [ [ 0.5, 0 ], [ 0, 0.5 ] ]
 */
export function varPattern(given?: OptionsInput<typeof patternOptions>): number[][] {
  const options = resolveOptions("varPattern", patternOptions, given);
  const { columns, pattern, signal, lines, factorWeights } = options;
  if (factorWeights.length > columns)
    throw invalidOption("factorWeights", factorWeights, `at most ${columns} numbers`);
  if (lines.some((line) => !Number.isInteger(line) || line >= columns))
    throw invalidOption("lines", lines, `whole numbers below ${columns}`);
  const random = createRandom(options.seed);
  const grid = (entry: (i: number, k: number) => number): number[][] =>
    Array.from({ length: columns }, (_, i) =>
      Array.from({ length: columns }, (_, k) => entry(i, k)),
    );

  const offDiagonal = random.permutation(columns ** 2).filter((cell) => cell % (columns + 1) !== 0);
  const drawn = new Set(offDiagonal.subarray(0, Math.round(options.density * columns ** 2)));
  const isFilled = {
    superdiagonal: (i: number, k: number) => k === i + 1,
    diagonal: (i: number, k: number) => k === i,
    random: (i: number, k: number) => drawn.has(i * columns + k),
    column: (_: number, k: number) => lines.includes(k),
    row: (i: number) => lines.includes(i),
  }[pattern];
  if (factorWeights.length === 0) return grid((i, k) => (isFilled(i, k) ? signal : 0));

  const basis = singularValues({ rows: columns, columns, data: random.normals(columns ** 2) }).left
    .data;
  const lowRank = grid((i, k) =>
    sum(factorWeights.map((weight, l) => weight * basis[i * columns + l] * basis[k * columns + l])),
  );
  // The largest entry of a positive semi-definite matrix is on its diagonal.
  const unit = (options.ratio * Math.abs(signal)) / Math.max(...lowRank.map((row, i) => row[i]));
  return grid((i, k) => unit * lowRank[i][k] + (isFilled(i, k) ? signal : 0));
}
