/** The sampler's coordinates as named blocks, which lie end to end. */
export interface Blocks<Name extends string> {
  readonly size: number;
  /** Views of a position or a gradient. */
  readonly of: (vector: Float64Array) => Record<Name, Float64Array>;
}

export function defineBlocks<Name extends string>(sizes: Record<Name, number>): Blocks<Name> {
  const entries = Object.entries<number>(sizes);
  return {
    size: entries.reduce((sum, [, size]) => sum + size, 0),
    of(vector) {
      let end = 0;
      const views = entries.map(([name, size]) => [name, vector.subarray(end, (end += size))]);
      return Object.fromEntries(views) as Record<Name, Float64Array>;
    },
  };
}

/** A log density on views that are made once, since it is called a million times. */
export function onBlocks<Name extends string>(
  blocks: Blocks<Name>,
  density: (at: Record<Name, Float64Array>, by: Record<Name, Float64Array>) => number,
): (position: Float64Array, gradient: Float64Array) => number {
  const [here, slope] = [new Float64Array(blocks.size), new Float64Array(blocks.size)];
  const [at, by] = [blocks.of(here), blocks.of(slope)];
  return (position, gradient) => {
    here.set(position);
    const value = density(at, by);
    gradient.set(slope);
    return value;
  };
}

/** Independent normal priors about zero: adds their gradient, and returns their log density. */
export function addNormalPrior(
  values: Float64Array,
  variance: number,
  gradient: Float64Array,
): number {
  let squares = 0;
  for (let i = 0; i < values.length; i++) {
    squares += values[i] * values[i];
    gradient[i] -= values[i] / variance;
  }
  return -squares / (2 * variance);
}
