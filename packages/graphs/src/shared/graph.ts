/** An undirected graph. It is plain data, so that a chain's state can move between threads. */
export interface Graph {
  readonly size: number;
  /** Entry i × size + j is 1 where i and j are joined. */
  readonly adjacent: Uint8Array;
}

export type Pair = readonly [number, number];

export function emptyGraph(size: number): Graph {
  return { size, adjacent: new Uint8Array(size * size) };
}

export function copyGraph({ size, adjacent }: Graph): Graph {
  return { size, adjacent: adjacent.slice() };
}

export function hasEdge({ size, adjacent }: Graph, i: number, j: number): boolean {
  return adjacent[i * size + j] === 1;
}

export function toggleEdge({ size, adjacent }: Graph, i: number, j: number): void {
  adjacent[i * size + j] = adjacent[j * size + i] ^= 1;
}

export function allNodes(size: number): number[] {
  return Array.from({ length: size }, (_, node) => node);
}

export function allPairs(size: number): Pair[] {
  return allNodes(size).flatMap((j) => allNodes(j).map((i): Pair => [i, j]));
}

export function neighboursOf({ size, adjacent }: Graph, node: number): number[] {
  const found: number[] = [];
  for (let other = 0; other < size; other++) if (adjacent[node * size + other]) found.push(other);
  return found;
}

export function commonNeighbours({ size, adjacent }: Graph, i: number, j: number): number[] {
  const found: number[] = [];
  for (let k = 0; k < size; k++) if (adjacent[i * size + k] & adjacent[j * size + k]) found.push(k);
  return found;
}

export function countEdges({ adjacent }: Graph): number {
  let ends = 0;
  for (let i = 0; i < adjacent.length; i++) ends += adjacent[i];
  return ends / 2;
}

/** How many pairs are joined in one graph and not in the other. */
export function countDifferences({ adjacent }: Graph, other: Graph): number {
  let ends = 0;
  for (let i = 0; i < adjacent.length; i++) ends += adjacent[i] ^ other.adjacent[i];
  return ends / 2;
}

export function isComplete(graph: Graph, nodes: readonly number[]): boolean {
  for (let a = 1; a < nodes.length; a++) {
    for (let b = 0; b < a; b++) if (!hasEdge(graph, nodes[a], nodes[b])) return false;
  }
  return true;
}

/** Whether every path from i to j, other than their own edge, meets `barrier`. */
function separates({ size, adjacent }: Graph, barrier: number[], i: number, j: number): boolean {
  const isSeen = new Array<boolean>(size).fill(false);
  for (const node of barrier) isSeen[node] = true;
  isSeen[i] = isSeen[j] = true;
  const queue = [i];
  for (const node of queue) {
    if (node !== i && adjacent[node * size + j]) return false;
    for (let next = 0; next < size; next++) {
      if (!adjacent[node * size + next] || isSeen[next]) continue;
      isSeen[next] = true;
      queue.push(next);
    }
  }
  return true;
}

/**
 * Whether the pair's common neighbours are complete and separate it. Toggling such a pair has a
 * score in closed form, and in a chordal graph these are the toggles that leave it chordal.
 */
export function isLocalPair(graph: Graph, common: number[], i: number, j: number): boolean {
  return isComplete(graph, common) && separates(graph, common, i, j);
}

/** A chordal graph that holds this one, by eliminating the node of least degree each time. */
export function chordalCover(graph: Graph): Graph {
  const cover = copyGraph(graph);
  const left = new Set(allNodes(graph.size));
  while (left.size > 0) {
    const [node, ...around] = [...left]
      .map((each) => [each, ...neighboursOf(cover, each).filter((other) => left.has(other))])
      .reduce((least, family) => (family.length < least.length ? family : least));
    for (const [a, b] of allPairs(around.length)) {
      if (!hasEdge(cover, around[a], around[b])) toggleEdge(cover, around[a], around[b]);
    }
    left.delete(node);
  }
  return cover;
}
