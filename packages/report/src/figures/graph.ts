import type { GraphEdge, GraphPanel } from "@breakline/core";
import { LETTER_WIDTH } from "../draw/theme.js";
import { svgElement } from "../draw/timeline.js";
import { element, pixels, shorten, shortenName, type Content, type Markup } from "../markup.js";
import { formatNumber } from "../text/numbers.js";

const SIZE = 320;
const CENTRE = SIZE / 2;
const MOST_LABELLED_NODES = 60;
/** In all the frames together. */
const MOST_EDGES = 1800;

type Point = readonly [x: number, y: number];

export interface MarkedEdge extends GraphEdge {
  /** Against the frame before. */
  readonly status: "kept" | "gained" | "lost";
}

/** The edges of a frame, and those that it lost. Nothing is gained in the first frame. */
export function markEdges({ frames, directed }: GraphPanel, position: number): MarkedEdge[] {
  const key = ({ from, to }: GraphEdge): string =>
    directed || from < to ? `${from} ${to}` : `${to} ${from}`;
  const now = frames[position].edges;
  const before = frames[Math.max(0, position - 1)].edges;
  const [nowKeys, beforeKeys] = [new Set(now.map(key)), new Set(before.map(key))];
  return [
    ...now.map((edge): MarkedEdge => ({
      ...edge,
      status: beforeKeys.has(key(edge)) ? "kept" : "gained",
    })),
    ...before
      .filter((edge) => !nowKeys.has(key(edge)))
      .map((edge): MarkedEdge => ({ ...edge, status: "lost" })),
  ];
}

export function mostEdgesDrawn({ frames }: GraphPanel): number {
  return Math.floor(MOST_EDGES / frames.length);
}

function strength({ weight, probability }: GraphEdge): number {
  return Math.abs(weight ?? probability ?? 1);
}

function onCircle(angle: number, radius: number): Point {
  return [CENTRE + radius * Math.cos(angle), CENTRE + radius * Math.sin(angle)];
}

function coordinates(...points: Point[]): string {
  return points.map(([x, y]) => `${pixels(x)} ${pixels(y)}`).join(" ");
}

/** The point `back` pixels short of `tip` on the way from `tail`, and `aside` pixels to one side. */
function shortOf(tip: Point, tail: Point, back: number, aside = 0): Point {
  const length = Math.hypot(tip[0] - tail[0], tip[1] - tail[1]) || 1;
  const [dx, dy] = [(tip[0] - tail[0]) / length, (tip[1] - tail[1]) / length];
  return [tip[0] - back * dx - aside * dy, tip[1] - back * dy + aside * dx];
}

function edgeTip(
  { nodes, directed }: GraphPanel,
  { from, to, weight, probability, status }: MarkedEdge,
): string {
  const facts = [
    `${shorten(nodes[from], 30)} ${directed ? "→" : "–"} ${shorten(nodes[to], 30)}`,
    status !== "kept" && status,
    typeof weight === "number" && `weight ${formatNumber(weight, 3)}`,
    typeof probability === "number" && `probability ${formatNumber(probability, 2)}`,
  ];
  return facts.filter(Boolean).join("\n");
}

function drawEdge(
  panel: GraphPanel,
  edge: MarkedEdge,
  places: readonly Point[],
  strongest: number,
): Content {
  const [start, end] = [places[edge.from], places[edge.to]];
  const style = edge.status === "kept" ? "edge" : edge.status;
  const look = {
    class: `edge ${style}`,
    "stroke-width": 0.8 + (1.8 * strength(edge)) / strongest,
    "data-tip": edgeTip(panel, edge),
  };
  if (edge.from === edge.to) {
    const [cx, cy] = shortOf(start, [CENTRE, CENTRE], 0, 7);
    return element("circle", { ...look, cx, cy, r: 7 });
  }
  // Edges bow inwards, clear of the nodes between; a pair of opposite arrows bows apart.
  const inwards = (axis: 0 | 1): number => 0.7 * ((start[axis] + end[axis]) / 2) + 0.3 * CENTRE;
  const aside = panel.directed ? 0.08 : 0;
  const bend: Point = [
    inwards(0) - aside * (end[1] - start[1]),
    inwards(1) + aside * (end[0] - start[0]),
  ];
  const stop = shortOf(end, bend, panel.directed ? 12 : 0);
  return [
    element("path", { ...look, d: `M${coordinates(start)}Q${coordinates(bend, stop)}` }),
    panel.directed &&
      element("polygon", {
        class: `${style}-head`,
        points: coordinates(
          shortOf(end, bend, 5),
          shortOf(end, bend, 13, 3.5),
          shortOf(end, bend, 13, -3.5),
        ),
      }),
  ];
}

/** Many labels point outwards, so that they never overlap, and are never upside down. */
function drawLabel(text: string, angle: number, radius: number, isRadial: boolean): Markup {
  const [x, y] = onCircle(angle, radius + 9);
  const across = Math.cos(angle);
  if (!isRadial) {
    const [nodeX, nodeY] = onCircle(angle, radius);
    return element(
      "text",
      { class: "halo", x: nodeX, y: nodeY + (nodeY <= CENTRE ? -10 : 18), "text-anchor": "middle" },
      text,
    );
  }
  const degrees = (angle * 180) / Math.PI + (across < 0 ? 180 : 0);
  const transform = `translate(${coordinates([x, y])}) rotate(${pixels(degrees)})`;
  return element("text", { transform, y: 4, "text-anchor": across < 0 ? "end" : "start" }, text);
}

/** Nodes stand on a circle in their own order, so that each has the same place in every frame. */
export function drawGraph(
  panel: GraphPanel,
  position: number,
  edges: readonly MarkedEdge[],
): Markup {
  const { nodes, frames } = panel;
  const isRadial = nodes.length > 8;
  const labels =
    nodes.length <= MOST_LABELLED_NODES
      ? nodes.map((name) => shortenName(name, isRadial ? 10 : 15))
      : [];
  const longest = Math.max(1, ...labels.map(({ length }) => length)) * LETTER_WIDTH;
  const radius = CENTRE - (isRadial ? 14 + longest : Math.max(32, longest / 2));
  const angles = nodes.map((_, node) => (2 * Math.PI * node) / nodes.length - Math.PI / 2);
  const places = angles.map((angle) => onCircle(angle, radius));
  const strongest =
    frames
      .flatMap((frame) => frame.edges)
      .reduce((most, edge) => Math.max(most, strength(edge)), 0) || 1;
  // Changed edges come last, so that they lie on top and are the last to be left out.
  const ordered = edges.toSorted(
    (a, b) =>
      Number(a.status !== "kept") - Number(b.status !== "kept") || strength(a) - strength(b),
  );
  const dots = places.map(([cx, cy], node) =>
    element("circle", {
      class: "node",
      cx,
      cy,
      r: labels.length > 0 ? 3.5 : 1.5,
      "data-tip": shorten(nodes[node], 30),
    }),
  );
  return svgElement(SIZE, SIZE, `${panel.title}: ${frames[position].name}`, [
    ordered.slice(-mostEdgesDrawn(panel)).map((edge) => drawEdge(panel, edge, places, strongest)),
    nodes.length * frames.length <= MOST_EDGES
      ? dots
      : element("circle", { class: "edge", cx: CENTRE, cy: CENTRE, r: radius }),
    labels.map((text, node) => drawLabel(text, angles[node], radius, isRadial)),
  ]);
}
