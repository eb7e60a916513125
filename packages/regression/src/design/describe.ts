import type { MatrixPanel } from "@breakline/core";

type Names = readonly (string | undefined)[];

const MOST_NAMED = 10;
const MOST_DRAWN = 40;
/** A covariate is named where it moved by at least this share of the largest move. */
const NAMED_SHARE = 0.25;

/** The covariates whose standardised coefficients moved most, the clearest first. */
export function movedColumns(
  names: Names,
  before: ArrayLike<number>,
  after: ArrayLike<number>,
): string[] {
  const moves = names.map((name, j) => ({ name, size: Math.abs(after[j] - before[j]) }));
  moves.sort((a, b) => b.size - a.size);
  return moves
    .filter(({ size }) => size > 0 && size >= NAMED_SHARE * moves[0].size)
    .slice(0, MOST_NAMED)
    .flatMap(({ name }) => name ?? []);
}

export function segmentName(segment: number): string {
  return `segment ${segment + 1}`;
}

/** The largest fitted coefficients, segment by segment. */
export function coefficientPanel(names: Names, fits: readonly ArrayLike<number>[]): MatrixPanel {
  const size = names.map((_, j) => fits.reduce((most, fit) => Math.max(most, Math.abs(fit[j])), 0));
  const drawn = [...names.keys()]
    .sort((a, b) => size[b] - size[a])
    .slice(0, MOST_DRAWN)
    .filter((j, rank) => rank === 0 || size[j] > 0)
    .sort((a, b) => a - b);
  return {
    kind: "matrix",
    title: "Coefficients, on the scale on which they were fitted",
    rowLabels: fits.map((_, segment) => segmentName(segment)),
    columnLabels: drawn.map((j) => names[j] ?? "intercept"),
    frames: [{ name: "coefficients", values: fits.map((fit) => drawn.map((j) => fit[j])) }],
  };
}
