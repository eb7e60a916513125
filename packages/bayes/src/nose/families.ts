import { invalidInput, invalidOption, originalRow } from "@breakline/core";
import type { Context, Series } from "@breakline/core";
import { meanAndSd } from "@breakline/core/internal";
import { median } from "@breakline/core-stats";
import { differences, prefixSums, rescale, sum, sumByCell } from "@breakline/core-stats/internal";
import { replaceWildValues } from "@breakline/core-stats/internal";
import type { Cells } from "@breakline/core-stats/internal";
import { prisca } from "../prisca/prisca.js";
import { requireModerateScale } from "../shared/options.js";
import { varianceFloor } from "../shared/rounding.js";
import { looksHeavyTailed, tameTails } from "../shared/tame-tails.js";
import { autoregressiveDesign, covariateMoments } from "../steps/design.js";
import { meanDesign, slopeDesign, type Design } from "../steps/design.js";
import type { Sums } from "./likelihoods.js";
import type { Family, NoseOptions } from "./options.js";

/** The data as the sampler sees it, and the way back to the user's units. */
export interface PreparedFamily {
  readonly sums: Sums;
  /** The level that fits if nothing changes. */
  readonly firstCentre: number;
  readonly slabScale: number;
  readonly toUserUnits: (level: number) => number;
}

export function chooseFamily(series: Series, given: Family | undefined): Family {
  const responses = series.response?.length ?? 0;
  const family = given ?? (responses > 0 ? "slope" : "mean");
  if ((family === "slope") !== responses > 0) {
    const expected = responses > 0 ? "slope when `response` is set" : "another, or have `response`";
    throw invalidOption("family", family, expected);
  }
  if (family === "slope" && (responses > 1 || series.columns.length === 0)) {
    throw invalidInput("The slope family needs one `response` and one column that varies.");
  }
  if (family === "ar" && series.batch) {
    throw invalidOption(
      "family",
      family,
      "another when `batch` is set, as a lag needs single rows",
    );
  }
  return family;
}

/** The series itself, unless wild values or heavy tails would mislead this family. */
export function withLightTails(family: Family, series: Series, context: Context): Series {
  if (family === "poisson") return series;
  if (family !== "scale") return replaceWildValues(series, context);
  const [column] = series.columns;
  const locate = (values: Float64Array): readonly number[] =>
    prisca(values, { normalScores: false }).changePoints;
  if (!looksHeavyTailed(column.values, locate(column.values))) return series;
  const values = tameTails(column.values, median(column.values), locate);
  return { ...series, columns: [{ ...column, values }] };
}

function runningSums(values: Float64Array, cells: Cells): Float64Array {
  return prefixSums(sumByCell(values, cells));
}

/** The thesis's Laplace slab has a rate of one over the total variation of the data. */
function slabScale({ slab }: NoseOptions, values: Float64Array, cauchyScale: number): number {
  return slab === "cauchy" ? cauchyScale : Math.max(1, sum(differences(values).map(Math.abs)));
}

function linearFamily(design: Design, cells: Cells, options: NoseOptions): PreparedFamily {
  const { x, y, origin, unit, noise } = design;
  const isPaper = options.preset === "paper";
  if (isPaper) [unit, noise].forEach(requireModerateScale);
  const { count, ...covariate } = covariateMoments(design);
  const times = (other: Float64Array): Float64Array => x.map((value, row) => value * other[row]);
  return {
    sums: {
      kind: "linear",
      x: runningSums(x, cells),
      xx: runningSums(times(x), cells),
      xy: runningSums(times(y), cells),
      count,
      y: sum(y),
      yy: sum(y.map((value) => value * value)),
      noiseRate: isPaper ? noise ** -2 : 1,
      covariate: design.hasIntercept ? covariate : undefined,
    },
    firstCentre: 0,
    slabScale: slabScale(options, y, isPaper ? 1 / unit : 1),
    toUserUnits: (level) => origin + unit * level,
  };
}

function poissonFamily(series: Series, cells: Cells, options: NoseOptions): PreparedFamily {
  const { name, values } = series.columns[0];
  const at = values.findIndex((value) => !Number.isSafeInteger(value) || value < 0);
  if (at >= 0) {
    const row = originalRow(series, at);
    const message = `Row ${row} of column "${name}" is ${values[at]}, but the poisson family takes counts: whole numbers from 0. Choose another \`family\`.`;
    throw invalidInput(message, { row, column: name });
  }
  return {
    sums: { kind: "poisson", count: Float64Array.from(cells.edges), y: runningSums(values, cells) },
    firstCentre: Math.log((sum(values) + 0.5) / values.length),
    slabScale: slabScale(options, values, 1),
    toUserUnits: Math.exp,
  };
}

function scaleFamily(values: Float64Array, cells: Cells, options: NoseOptions): PreparedFamily {
  const [, sd] = meanAndSd(values);
  const y = rescale(values, median(values), sd);
  const squares = y.map((value) => value * value);
  return {
    sums: {
      kind: "scale",
      count: Float64Array.from(cells.edges),
      y: runningSums(y, cells),
      yy: runningSums(squares, cells),
      leastVariance: varianceFloor(y),
    },
    firstCentre: 0,
    slabScale: slabScale(options, y, 1),
    toUserUnits: (level) => sd * Math.exp(level),
  };
}

/** Undefined where gaps leave an autoregression too little to go on. */
export function prepareFamily(
  family: Family,
  series: Series,
  cells: Cells,
  options: NoseOptions,
): PreparedFamily | undefined {
  const { values } = series.columns[0];
  if (family === "poisson") return poissonFamily(series, cells, options);
  if (family === "scale") return scaleFamily(values, cells, options);
  if (family === "mean") return linearFamily(meanDesign(values), cells, options);
  const response = series.response?.[0].values;
  const design = response ? slopeDesign(values, response) : autoregressiveDesign(series);
  return design && linearFamily(design, cells, options);
}
