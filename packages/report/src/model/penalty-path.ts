import type { ChartPanel, JsonObject } from "@breakline/core";
import { formatCount, formatNumber } from "../text/numbers.js";
import type { Lanes } from "./annotate.js";

/** The part of the result of `path` that a report draws. */
export interface PathLike {
  readonly options: JsonObject;
  readonly segmentations: readonly {
    readonly changePoints: readonly number[];
    readonly cost: number;
    readonly minPenalty: number;
  }[];
}

const LANES = 8;
/** More changes than this run together in a lane. */
const MOST_IN_A_LANE = 330;

function titled(title: string, { cost }: JsonObject): string {
  return typeof cost === "string" ? `${title}, by the cost ${cost}` : title;
}

/** Alternatives with counts that grow by a steady factor, and the one nearest to what was found. */
export function pathLanes({ segmentations, options }: PathLike, found: readonly number[]): Lanes {
  const steps = segmentations.filter(
    ({ changePoints }) => changePoints.length > 0 && changePoints.length <= MOST_IN_A_LANE,
  );
  const most = steps.at(-1)?.changePoints.length ?? 0;
  const counts = Array.from({ length: LANES }, (_, lane) =>
    Math.round(most ** (lane / (LANES - 1))),
  );
  const picked = [...counts, found.length].map((count) =>
    steps.find(({ changePoints }) => changePoints.length >= count),
  );
  const lanes = steps
    .filter((step) => steps.length <= LANES || picked.includes(step))
    .map(({ changePoints, minPenalty }) => ({
      name: `${formatCount(changePoints.length, "change")}, penalty from ${formatNumber(minPenalty, 3)}`,
      spans: changePoints.map((index) => [index, index] as const),
      isChosen: changePoints.join() === found.join(),
    }));
  return { kind: "spans", title: titled("The changes under other penalties", options), lanes };
}

export function pathChart(
  { segmentations, options }: PathLike,
  found: readonly number[],
): ChartPanel {
  return {
    kind: "chart",
    title: titled("Penalty path", options),
    mark: "line",
    xLabel: "changes",
    yLabel: "least cost",
    x: segmentations.map(({ changePoints }) => changePoints.length),
    lines: [{ name: "cost", values: segmentations.map(({ cost }) => cost) }],
    // The same count of other changes is no choice on this path.
    chosen: segmentations.find(({ changePoints }) => changePoints.join() === found.join())
      ?.changePoints.length,
  };
}
