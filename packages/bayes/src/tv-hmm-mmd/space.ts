/** A normal distribution with independent columns. */
export interface Component {
  readonly means: Float64Array;
  readonly variances: Float64Array;
}

/** Where to add `scale` times a derivative: by a component's means, then by the logs of its sds. */
export interface Gradient {
  readonly values: Float64Array;
  readonly scale: number;
}

/** The rows cut into blocks, for sums of the kernel κ over them. */
export interface Blocks {
  readonly edges: readonly number[];
  /** Σ κ(y, y′) over all pairs of rows from edge i to edge j. */
  within(i: number, j: number): number;
  /** For each block, Σ E κ(y, ζ) over its rows, with ζ from the component. */
  similarities(component: Component): Float64Array;
  /** Their sum with the given weights, and its gradient. */
  attraction(component: Component, weights: Float64Array, gradient: Gradient): number;
}

/** The rows as a Gaussian kernel sees them, exactly or through random features. */
export interface KernelSpace {
  readonly rows: number;
  /** The edges rise from 0 to `rows`. */
  blocks(edges: readonly number[]): Blocks;
  /** For each split of `[start, end)`, ends included: the pair sums before it and after it. */
  splitSums(start: number, end: number): { before: Float64Array; after: Float64Array };
  /** E κ(y, ζ) for each row of `[start, end)`. */
  similarities(component: Component, start: number, end: number): Float64Array;
  /** E κ(ζ, ζ′) for independent draws from two components; the gradient is by the first. */
  overlap(first: Component, second: Component, gradient?: Gradient): number;
}
