import { toSeries, type Series } from "@breakline/core";
import { deriveSeed, mapValues } from "@breakline/core/internal";
import { createRandom, Random } from "@breakline/core-stats";

/** How to make data of the kind that a detector or cost is meant for. */
export interface SampleSettings {
  /** 200 where absent. */
  readonly rows?: number;
  /**
   * One row. `changed` turns true at the planted change, and `previous` is the row before.
   * Where absent: one normal column that steps by 4 sd.
   */
  readonly draw?: (
    random: Random,
    changed: boolean,
    row: number,
    previous: readonly number[] | undefined,
  ) => number | readonly number[];
  /** Whether the first value of each row is the response. */
  readonly response?: boolean;
  /** What must not affect the answer; both where absent. Counts, for example, have neither. */
  readonly invariantTo?: readonly ("units" | "offset")[];
}

export interface Sample {
  readonly series: Series;
  /** Where the change is planted, if there is one. */
  readonly changeAt: number;
}

/** Gives Student's t with 4 degrees of freedom and variance 1 wherever a normal draw is asked for. */
class HeavyTailedRandom extends Random {
  private readonly plain: Random;

  constructor(seed: number) {
    super(seed);
    this.plain = createRandom(deriveSeed(seed, 0));
  }

  override normal(): number {
    return this.plain.studentT(4) / Math.SQRT2;
  }

  // Gamma draws are made of normal ones, which must stay normal.
  override gamma(shape: number): number {
    return this.plain.gamma(shape);
  }
}

export function makeSample(settings: SampleSettings, seed: number, withChange = true): Sample {
  return drawSample(settings, createRandom(seed), withChange);
}

/** A series with no change, whose normal draws are heavy-tailed instead. */
export function heavyTailedNoise(settings: SampleSettings, seed: number): Series {
  return drawSample(settings, new HeavyTailedRandom(seed), false).series;
}

/** Raises one value of the response, or else of the first column, by `ranges` times its range. */
export function withWildValue(series: Series, row: number, ranges: number): Series {
  const [target] = series.response ?? series.columns;
  const sorted = target.values.slice().sort();
  const wild = target.values[row] + ranges * (sorted[sorted.length - 1] - sorted[0]);
  return mapValues(series, (column) =>
    column.values.map((value, at) => (column === target && at === row ? wild : value)),
  );
}

function drawSample(settings: SampleSettings, random: Random, withChange: boolean): Sample {
  const { rows = 200, draw = (random, changed) => random.normal() + (changed ? 4 : 0) } = settings;
  // Off the middle and off any round grid, so that a coarse search cannot hit it by luck.
  const changeAt = Math.floor(0.4 * rows) + 3;
  const table: number[][] = [];
  for (let row = 0; row < rows; row++) {
    table.push([draw(random, withChange && row >= changeAt, row, table.at(-1))].flat());
  }
  const series = toSeries(table);
  if (!settings.response) return { series, changeAt };
  const [response, ...columns] = series.columns;
  return { series: { ...series, columns, response: [response] }, changeAt };
}

export function mapEachValue(series: Series, map: (value: number, row: number) => number): Series {
  return mapValues(series, ({ values }) => values.map(map));
}

export function allValues({ columns, response = [] }: Series): number[][] {
  return [...columns, ...response].map(({ values }) => Array.from(values));
}

/** The same data in forms that must give the same answer, each with its description. */
export function equivalentForms({
  invariantTo = ["units", "offset"],
}: SampleSettings): [string, (series: Series) => Series][] {
  const forms: [string, (series: Series) => Series][] = [];
  if (invariantTo.includes("units")) {
    for (const factor of [0.01, 1e6]) {
      forms.push([`units of ${factor}`, (series) => mapEachValue(series, (x) => x * factor)]);
    }
  }
  if (invariantTo.includes("offset")) {
    forms.push(["an offset of 1e8", (series) => mapEachValue(series, (x) => x + 1e8)]);
  }
  return forms;
}
