import type { Placed } from "../permutation/change-tests.js";

/**
 * The boundaries that remain, as a linked list of positions from 0 to `length`. In a cycle,
 * position 0 is a boundary like any other, and `length` is the same place.
 */
export class Chain {
  readonly length: number;
  readonly isCyclic: boolean;
  private readonly previous = new Map<number, number>();
  private readonly next = new Map<number, number>();

  constructor(boundaries: readonly number[], length: number, isCyclic: boolean) {
    this.length = length;
    this.isCyclic = isCyclic;
    boundaries.forEach((at, i) => {
      this.previous.set(
        at,
        boundaries[i - 1] ?? (isCyclic ? boundaries[boundaries.length - 1] : 0),
      );
      this.next.set(at, boundaries[i + 1] ?? (isCyclic ? boundaries[0] : length));
    });
  }

  /** In their first order. One cut does not divide a cycle. */
  boundaries(): number[] {
    return this.isCyclic && this.next.size < 2 ? [] : [...this.next.keys()];
  }

  /** The boundaries next to one, without repeats. */
  neighbours(at: number): number[] {
    const [before, after] = this.links(at);
    const both = before === after ? [before] : [before, after];
    return both.filter((other) => other !== at && this.next.has(other));
  }

  /** A boundary between its neighbours, in rising order: a cycle goes on beyond `length`. */
  place(at: number): Placed {
    const [start, after] = this.links(at);
    const index = at > start ? at : at + this.length;
    return [start, index, index + ((after - at + this.length) % this.length || this.length)];
  }

  remove(at: number): void {
    this.bypass(at);
    this.previous.delete(at);
    this.next.delete(at);
  }

  /** What `measure` gives with a boundary taken out for the moment. */
  without<Result>(at: number, measure: () => Result): Result {
    const [before, after] = this.links(at);
    this.bypass(at);
    const result = measure();
    this.join(before, at);
    this.join(at, after);
    return result;
  }

  private links(at: number): [number, number] {
    return [this.previous.get(at) ?? 0, this.next.get(at) ?? this.length];
  }

  private bypass(at: number): void {
    this.join(...this.links(at));
  }

  private join(left: number, right: number): void {
    if (this.next.has(left)) this.next.set(left, right);
    if (this.previous.has(right)) this.previous.set(right, left);
  }
}
