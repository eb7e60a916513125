import type { Transition } from "../../shared/lagged.js";

/** The column `from` helps to predict the column `to`. */
export interface GrangerEdge {
  readonly from: number;
  readonly to: number;
  /** The lag with the largest effect, and that effect. */
  readonly lag: number;
  readonly weight: number;
}

/**
 * The effects above `threshold` at any lag, the strongest first. A column's own past is no edge. A
 * transition is indexed by lag, affected column and acting column.
 *
 * @example
 * grangerEdges([[[0.5, 0], [0.3, 0]]]); // => [ { from: 0, to: 1, lag: 1, weight: 0.3 } ]
 */
export function grangerEdges(transition: Transition, threshold = 0): GrangerEdge[] {
  const edges = transition[0].flatMap((row, to) =>
    row.flatMap((_, from) => {
      const sizes = transition.map((matrix) => Math.abs(matrix[to][from]));
      const at = sizes.indexOf(Math.max(...sizes));
      return from !== to && sizes[at] > threshold
        ? { from, to, lag: at + 1, weight: transition[at][to][from] }
        : [];
    }),
  );
  return edges.sort((a, b) => Math.abs(b.weight) - Math.abs(a.weight));
}

/**
 * A segment's `edges` in the DOT language of Graphviz.
 *
 * @example
 * toDot([{ from: "oil", to: "fares", weight: 0.4 }]).includes('"oil" -> "fares"'); // => true
 */
export function toDot(
  edges: readonly {
    readonly from: string | number;
    readonly to: string | number;
    readonly weight: number;
  }[],
): string {
  const quote = (name: string | number): string => JSON.stringify(String(name));
  const lines = edges.map(
    ({ from, to, weight }) =>
      `  ${quote(from)} -> ${quote(to)} [label="${weight.toPrecision(2)}"];`,
  );
  return ["digraph {", ...lines, "}", ""].join("\n");
}
