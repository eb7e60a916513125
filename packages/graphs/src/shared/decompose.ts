import { isComplete, neighboursOf, type Graph } from "./graph.js";

/** The nodes of a core are bits of one 32-bit word. */
export const MOST_UNRESTRICTED_NODES = 30;

/** What is left of a graph when no node has complete neighbours. Each node lies on a cycle. */
export interface Core {
  readonly nodes: readonly number[];
  /** As positions among `nodes`. */
  readonly neighbours: readonly (readonly number[])[];
}

export interface Decomposition {
  /** In the order of their removal: a node's complete set of remaining neighbours, then the node. */
  readonly families: readonly (readonly number[])[];
  /** Empty for a chordal graph. */
  readonly core: Core;
  /**
   * Entry k counts the families with k parents. The core adds to it by inclusion and exclusion over
   * its complete sets, which for a chordal graph would give the same counts.
   */
  readonly parentCounts: readonly number[];
}

function countBits(word: number): number {
  const pairs = word - ((word >>> 1) & 0x55555555);
  const nibbles = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
  return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

function addCount(counts: number[], parents: number, amount: number): void {
  while (counts.length <= parents) counts.push(0);
  counts[parents] += amount;
}

/** The complete sets with all of `held` nodes and any of `optional` ones sum to a finite difference. */
function addCompleteSets(counts: number[], held: number, optional: number): void {
  if (held === 0) for (let k = 0; k < optional; k++) addCount(counts, k, 1);
  let weight = held % 2 === 1 ? 1 : -1;
  for (let k = 0; k < held; k++) {
    addCount(counts, optional + k, weight);
    weight *= -(held - 1 - k) / (k + 1);
  }
}

/** Pivoting meets each complete set once, in groups, so that a large clique is not enumerated. */
function countCore({ neighbours }: Core, counts: number[]): void {
  const masks = neighbours.map((list) => list.reduce((mask, node) => mask | (1 << node), 0));
  function visit(candidates: number, held: number, optional: number): void {
    if (candidates === 0) return addCompleteSets(counts, held, optional);
    let pivot = 0;
    for (let rest = candidates, most = -1; rest !== 0; rest &= rest - 1) {
      const node = 31 - Math.clz32(rest & -rest);
      const degree = countBits(masks[node] & candidates);
      if (degree <= most) continue;
      most = degree;
      pivot = node;
    }
    visit(candidates & masks[pivot], held, optional + 1);
    let open = candidates & ~(1 << pivot);
    for (let rest = open & ~masks[pivot]; rest !== 0; rest &= rest - 1) {
      const node = 31 - Math.clz32(rest & -rest);
      open &= ~(1 << node);
      visit(open & masks[node], held + 1, optional);
    }
  }
  visit(2 ** masks.length - 1, 0, 0);
}

/** Removes nodes whose neighbours are complete, for as long as there are any. */
export function decompose(graph: Graph): Decomposition {
  const around: number[][] = [];
  const queue: number[] = [];
  for (let node = 0; node < graph.size; node++) {
    around.push(neighboursOf(graph, node));
    queue.push(node);
  }
  const positions = new Array<number>(graph.size).fill(0);
  const families: number[][] = [];
  const parentCounts: number[] = [];
  for (const node of queue) {
    if (positions[node] < 0 || !isComplete(graph, around[node])) continue;
    positions[node] = -1;
    for (const parent of around[node]) {
      around[parent] = around[parent].filter((other) => other !== node);
      queue.push(parent);
    }
    addCount(parentCounts, around[node].length, 1);
    around[node].push(node);
    families.push(around[node]);
  }
  const nodes: number[] = [];
  for (let node = 0; node < graph.size; node++) {
    if (positions[node] === 0) positions[node] = nodes.push(node) - 1;
  }
  const neighbours = nodes.map((node) => around[node].map((other) => positions[other]));
  const core = { nodes, neighbours };
  if (nodes.length > 0) countCore(core, parentCounts);
  return { families, core, parentCounts };
}
