import { segmentBounds } from "@breakline/core";
import { dot } from "@breakline/core-linalg/internal";
import { mad } from "@breakline/core-stats";
import { differences, dropWeakest, sum } from "@breakline/core-stats/internal";
import { searchedPValue } from "@breakline/search/internal";
import { judgeOf } from "../evidence/judge.js";
import { pricesAt, type Rules } from "../fit/criterion.js";
import { Outline } from "../fit/outline.js";
import { segment } from "../fit/search.js";
import { heightAt, Signal } from "../fit/signal.js";
import { FIRM_LEVEL, TUNING } from "../tuning.js";

/** A cycle must repeat this often on either side of a change. */
export const FEWEST_REPEATS = 3;

/** A sine wave's amplitude in each repeat, as a cosine part and a sine part. */
export type Parts = readonly Float64Array[];

/** The parts of the wave that turns `turns` times in each repeat of `span` ticks. */
export function demodulate(
  values: Float64Array,
  ticks: Int32Array,
  span: number,
  turns: number,
): Parts {
  const repeats = Math.floor((ticks[ticks.length - 1] + 1.5) / span);
  const parts = [new Float64Array(repeats), new Float64Array(repeats)];
  const step = (2 * Math.PI * turns) / span;
  const [stepCosine, stepSine] = [Math.cos(step), Math.sin(step)];
  let cosine = 2 / span;
  let sine = 0;
  for (let row = 0, tick = 0; row < values.length; row++) {
    for (; tick < ticks[row]; tick++) {
      const turned = cosine * stepCosine - sine * stepSine;
      sine = sine * stepCosine + cosine * stepSine;
      cosine = turned;
    }
    const repeat = Math.floor((tick + 0.5) / span);
    if (repeat >= repeats) break;
    parts[0][repeat] += values[row] * cosine;
    parts[1][repeat] += values[row] * sine;
  }
  return parts;
}

/** The mean angle by which one wave lags another. */
export function angleBetween([cosA, sinA]: Parts, [cosB, sinB]: Parts): number {
  return Math.atan2(dot(cosA, sinB) - dot(sinA, cosB), dot(cosA, cosB) + dot(sinA, sinB));
}

export interface Jump {
  readonly repeat: number;
  readonly gain: number;
  readonly pValue: number;
  /** The standard error of the jump in either part. */
  readonly error: number;
}

/**
 * Large and significant jumps in the parts, whose noise has a variance of at least `least`. Between
 * jumps they may slope, since a cycle can grow, or its period be a little off.
 */
export function jumpsIn(parts: Parts, least: number, rules: Rules): Jump[] {
  const rows = parts[0].length;
  const positions = parts[0].map((_, i) => i);
  const signals = parts.map((values) => new Signal({ values, positions }));
  const rough = least + sum(parts.map((part) => mad(differences(part)) ** 2)) / 4;
  const prices = pricesAt(rows, rules);
  const slopePrice = prices.slope * rough;
  const cost = (start: number, end: number): number =>
    signals[0].cost(start, end, slopePrice) + signals[1].cost(start, end, slopePrice);
  const sizes = { minSize: FEWEST_REPEATS, lastSize: FEWEST_REPEATS };
  function relativeJump(start: number, repeat: number, end: number): number {
    const heights = (from: number, to: number): number[] =>
      signals.map((each) => heightAt(each.line(from, to, slopePrice), repeat - 0.5));
    const [before, after] = [heights(start, repeat), heights(repeat, end)];
    const jump = Math.hypot(after[0] - before[0], after[1] - before[1]);
    return jump / Math.max(Math.hypot(...before), Math.hypot(...after));
  }
  const all = segment({ cost, slack: 2 * slopePrice, rows, ...sizes }, prices.change * rough);
  const found = dropWeakest(all, rows, relativeJump, TUNING.leastCycleChange);

  const bounds = segmentBounds(found, rows);
  const lines = bounds.map(([start, end]) =>
    signals.map((each) => each.line(start, end, slopePrice)),
  );
  const noiseDegrees = 2 * (rows - bounds.length);
  const noise = least + sum(lines.flat().map(({ error }) => error)) / noiseDegrees;
  return found.flatMap((repeat, i) => {
    const [start, end] = [bounds[i][0], bounds[i + 1][1]];
    const gain = (cost(start, end) - cost(start, repeat) - cost(repeat, end)) / noise;
    const change = { start, index: repeat, end, rows, gain, degrees: 2, noiseDegrees };
    // A cycle's timing may also wander, so the jump must stand out from that, along its own direction.
    const [towardsCosine, towardsSine] = lines[i].map(
      (line, part) => heightAt(lines[i + 1][part], repeat) - heightAt(line, repeat),
    );
    const length = Math.hypot(towardsCosine, towardsSine);
    const values = parts[0].map(
      (cosine, at) => (cosine * towardsCosine + parts[1][at] * towardsSine) / length,
    );
    const along = new Outline(
      new Signal({ values, positions, resolution: least }),
      found,
      slopePrice,
    );
    const underDrift =
      rows > TUNING.repeatsToShowDrift
        ? judgeOf(along, rules).verdict(start, repeat, end).pValue
        : 0;
    const pValue = Math.max(searchedPValue(change, 2 * rules.columns), underDrift);
    if (pValue > FIRM_LEVEL) return [];
    return {
      repeat,
      gain,
      pValue,
      error: Math.sqrt(noise / (repeat - start) + noise / (end - repeat)),
    };
  });
}
