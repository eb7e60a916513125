import { createRandom } from "@breakline/core-stats";
import { simulate } from "@breakline/evaluate";

export const SEEDS = Array.from({ length: 20 }, (_, seed) => seed);
export const codes = ({ warnings }) => warnings.map(({ code }) => code);
export const column = (scenario, options?) => simulate(scenario, options).series.columns[0].values;

export function generate(rows, value, seed = 1) {
  const random = createRandom(seed);
  return Array.from({ length: rows }, (_, row) => value(row, random.normal(), random));
}

/** For how many of the 20 seeds `holds` is true. */
export const countSeeds = (holds) => SEEDS.filter(holds).length;
