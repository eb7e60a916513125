import { changeSize, segmentBounds } from "@breakline/core";
import type { Change, ChangeSize, SegmentParameters } from "@breakline/core";
import { FIRM_ROWS } from "@breakline/search";
import type { ColumnFit } from "../column/fit-column.js";
import { valuesBefore } from "../column/observed.js";
import type { Aspect } from "../column/track.js";
import type { Event } from "../combine/moves.js";
import { outlineColumn, type Outline, type Part, type SizeLimits } from "./prune.js";

const LEVEL_NAMES = {
  level: "mean",
  trend: "mean",
  counts: "rate",
  binary: "probability",
} as const;

export interface Report {
  readonly changes: readonly Change[];
  readonly parameters: readonly SegmentParameters[];
  /** The changes that were found but are too small. */
  readonly ignored: readonly number[];
  readonly outlines: readonly Outline[];
}

/** How a column differs across the event that follows the piece at `position`. */
function sizesOf(
  fit: ColumnFit,
  outline: Outline,
  position: number,
  aspects: readonly Aspect[],
): ChangeSize[] {
  const { name, spacing } = fit.column;
  const { fitter } = outline;
  const sides = [outline.pieces[position], outline.pieces[position + 1]];
  const isSloped = sides.some((piece) => piece.isSloped);
  const parameters = {
    level: isSloped ? "level" : LEVEL_NAMES[fit.model],
    slope: "slope",
    spread: "sd",
  };
  return aspects.map((aspect) => {
    const [before, after] = sides.map((piece) => {
      if (aspect === "level") return fitter.height(piece, sides[1].start);
      return aspect === "slope" ? fitter.slope(piece) / spacing : fitter.sd(piece);
    });
    return changeSize(name, parameters[aspect], before, after);
  });
}

/** Each column's fit in each segment. A column keeps one fit across changes that are not its own. */
function parametersOf(
  fits: readonly ColumnFit[],
  outlines: readonly Outline[],
  changePoints: readonly number[],
  rows: number,
): SegmentParameters[] {
  const names = new Set(fits.map(({ model }) => LEVEL_NAMES[model]));
  const [levelName] = names.size === 1 ? names : ["mean"];
  const hasSlopes = fits.some(({ model }) => model === "trend");
  const positions = fits.map(() => 0);
  return segmentBounds(changePoints, rows).map(([start, end]) => {
    const columns = outlines.map(({ fitter, pieces, events }, j) => {
      while (events[positions[j]]?.index <= start) positions[j]++;
      const piece = pieces[positions[j]];
      const { column } = fits[j];
      const startLevel = fitter.height(piece, valuesBefore(column, start));
      const endLevel = fitter.height(piece, valuesBefore(column, end) - 1);
      const level = piece.isSloped ? startLevel / 2 + endLevel / 2 : fitter.mean(piece);
      const slope = fitter.slope(piece) / column.spacing;
      return { level, sd: fitter.sd(piece), slope, startLevel, endLevel };
    });
    const each = (key: keyof (typeof columns)[number]): number[] => columns.map((fit) => fit[key]);
    const flat = { [levelName]: each("level"), sd: each("sd") };
    if (!hasSlopes) return flat;
    return {
      ...flat,
      slope: each("slope"),
      startLevel: each("startLevel"),
      endLevel: each("endLevel"),
    };
  });
}

/** Drops the changes that are too small, and describes the rest in the user's units. */
export function describeEvents(
  fits: readonly ColumnFit[],
  events: readonly Event[],
  rows: number,
  limits: SizeLimits,
): Report {
  const parts = fits.map((): Part[] => []);
  for (const event of events) {
    for (const { column, aspects } of event.moves) parts[column].push({ event, aspects });
  }
  const outlines = fits.map((fit, j) => outlineColumn(fit, parts[j], limits));
  const places = outlines.map((outline) => new Map(outline.events.map((event, i) => [event, i])));

  const described = events.map((event): Change => {
    const { moves, ...located } = event;
    const sizes = moves.flatMap(({ column, aspects, isNamed }) => {
      const place = places[column].get(event);
      if (!isNamed || place === undefined) return [];
      return sizesOf(fits[column], outlines[column], place, aspects);
    });
    return { ...located, columns: [...new Set(sizes.map(({ column }) => column))], sizes };
  });
  const kept = described.filter(({ sizes }) => sizes?.length);
  const changePoints = kept.map(({ index }) => index);
  const lengths = segmentBounds(changePoints, rows).map(([start, end]) => end - start);
  const changes = kept.map((change, i) => ({
    ...change,
    tentative: Math.min(lengths[i], lengths[i + 1]) < FIRM_ROWS || undefined,
  }));
  return {
    changes,
    parameters: parametersOf(fits, outlines, changePoints, rows),
    ignored: described.filter(({ sizes }) => !sizes?.length).map(({ index }) => index),
    outlines,
  };
}
