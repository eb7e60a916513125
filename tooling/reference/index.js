import { readFileSync } from "node:fs";
import path from "node:path";

const fixtures = path.join(import.meta.dirname, "fixtures");
const realData =
  process.env.BREAKLINE_DATA ?? path.join(import.meta.dirname, "../../../shared/data");

/** A plain CSV with a header, as an object of columns. Cells that are not numbers stay text. */
function readColumns(file) {
  const [names, ...rows] = readFileSync(file, "utf8")
    .trim()
    .split(/\r?\n/)
    .map((line) => line.split(","));
  const parse = (cell) => (cell === "" ? null : Number.isNaN(Number(cell)) ? cell : Number(cell));
  return Object.fromEntries(names.map((name, j) => [name, rows.map((row) => parse(row[j]))]));
}

/**
 * A case of fixtures/cases.json, with its input as `data`. `expected` is the peer's change points,
 * or the true optimum where the case is not `exact` and the peer was shown to miss it.
 */
export function referenceCase(id) {
  const cases = JSON.parse(readFileSync(path.join(fixtures, "cases.json"), "utf8"));
  const found = cases.find((entry) => entry.id === id);
  if (!found) throw new Error(`There is no reference case ${id}.`);
  const expected = (!found.exact && found.check?.optimalChangePoints) || found.changePoints;
  return { ...found, expected, data: readColumns(path.join(fixtures, found.input)) };
}

/** Real data sets are not in this repository, so only `npm run conformance` may use these two. */
export function realDataPath(file) {
  return path.join(realData, file);
}

export function readRealData(file) {
  return readColumns(realDataPath(file));
}
