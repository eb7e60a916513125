export const CITATION =
  'Anonymous, "Change point detection via variational time-varying hidden Markov model"';

/** How many boundaries to start with. Surplus ones can coincide, and leave their regimes empty. */
export function usualBoundaries(rows: number): number {
  return Math.max(10, Math.ceil(Math.sqrt(rows) / 2));
}

/** Doubles the boundaries, up to `most`, for as long as over half of them end up as changes. */
export function withEnoughBoundaries<Result extends { readonly points: readonly number[] }>(
  first: number,
  most: number,
  attempt: (boundaries: number) => Result,
): Result & { readonly boundaries: number } {
  for (let boundaries = Math.min(first, most); ;) {
    const result = attempt(boundaries);
    if (2 * result.points.length <= boundaries || boundaries === most) {
      return { ...result, boundaries };
    }
    while (2 * result.points.length > boundaries) boundaries *= 2;
    boundaries = Math.min(boundaries, most);
  }
}

/** The paper's read-out: the distinct modes of the boundaries, other than the two ends. */
export function distinctModes(modes: readonly number[], end: number): number[] {
  return [...new Set(modes)].filter((mode) => mode > 0 && mode < end).sort((a, b) => a - b);
}

export function capMessage(most: number): string {
  return `There are more changes than the ${most} that \`maxChanges\` allows.`;
}
