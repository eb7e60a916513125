import { formatCount, formatNumber, formatPair, listSome } from "@breakline/report/internal";
import type {
  ColumnExplanation,
  Explanation,
  LevelMove,
  LinkMove,
  Move,
  RegionMove,
} from "breakline";

/** The findings of one analysis, worded alike for the terminal and the report. */
export interface FindingTable {
  readonly title: string;
  readonly header: readonly string[];
  readonly rows: readonly (readonly string[])[];
}

export const NUMERIC_TITLES = ["before", "after", "p"];
const MOST_COORDINATES = 4;
/** How many columns are listed where none differs. */
const NEAREST = 5;
const PATTERN_WORDS = { trend: "a trend", season: "a season", wandering: "a wandering level" };
const ASPECT_WORDS = { level: "level (mean)", spread: "spread (sd)", trend: "trend (a row)" };

function formatP(pValue: number): string {
  return pValue < 1e-15 ? "<1e-15" : formatNumber(pValue, 2);
}

export function headline({ index, time, pValue, alpha }: Explanation): string {
  const where = time === undefined ? `row ${index}` : `${time} (row ${index})`;
  return pValue <= alpha ? `What differs at ${where}` : `No clear difference at ${where}`;
}

export function extent({ before, after }: Explanation): string {
  const [first, second] = [before, after].map(
    ({ start, end, rows }) => `${start} to ${end - 1} (${formatCount(rows, "row")})`,
  );
  return `Rows ${first} against ${second}.`;
}

/** What the change did to the leading column's level. A size that could be 0 is not told as a fact. */
export function effectSentence({ effect, columns, regression, alpha }: Explanation): string {
  const { column, expected, observed, difference, relative, interval, pValue, allowsFor } = effect;
  const [usual, seen] = formatPair(expected, observed);
  const basis = [
    ...(regression ? ["covariates"] : []),
    ...allowsFor.map((part) => PATTERN_WORDS[part]),
  ];
  const pattern = `its earlier pattern${basis.length > 0 ? ` (${basis.join(", ")})` : ""}`;
  const share = relative === undefined ? "" : `, or ${formatNumber(100 * relative, 2)}%`;
  const [low, high] = interval.map((end) => formatNumber(end, 3));
  const verdict =
    columns[0].level.pValue <= alpha
      ? "The effect is"
      : "Among all the tests, that is no clear effect:";
  return `${column} averaged ${seen}, where ${pattern} would have given ${usual}. ${verdict} ${formatNumber(difference, 3)}${share} (95% interval ${low} to ${high}; p ${formatP(pValue)}).`;
}

function levelRow({ before, after, expected, pValue }: LevelMove): string[] {
  // Under a trend or a season, the earlier mean is not what the later one is tested against.
  const isPlain = Math.abs(expected - before) <= 0.1 * Math.abs(after - expected);
  const words = isPlain ? ASPECT_WORDS.level : "level (expected, seen)";
  return [words, ...formatPair(isPlain ? before : expected, after), formatP(pValue)];
}

function columnRows({
  name,
  moved,
  clearest,
  correlation,
  ...moves
}: ColumnExplanation): string[][] {
  return (moved.length > 0 ? moved : [clearest]).map((aspect, i) => {
    const label = i === 0 ? name : "";
    if (aspect === "level") return [label, ...levelRow(moves.level)];
    if (aspect !== "correlation") {
      const { before, after, pValue } = moves[aspect];
      return [label, ASPECT_WORDS[aspect], ...formatPair(before, after), formatP(pValue)];
    }
    const other = correlation?.columns.find((each) => each !== name);
    return [
      label,
      `correlation with ${other}`,
      ...(correlation ? correlationCells(correlation) : []),
    ];
  });
}

function correlationCells({ before, after, pValue }: Move): string[] {
  return [before.toFixed(2), after.toFixed(2), formatP(pValue)];
}

/** Of many coordinates, those furthest from the usual values say the most. */
function describeRegion({ centre, type }: RegionMove, found: Explanation): string {
  if (!centre) return "outside the dense regions";
  const byName = new Map(found.columns.map((column) => [column.name, column]));
  const coordinates = (found.regions?.columns ?? []).map((name, j) => {
    const { level, spread } = byName.get(name) ?? found.columns[0];
    const scale = Math.hypot(spread.before, spread.after, level.after - level.before);
    const distance = Math.abs(centre[j] - level.before / 2 - level.after / 2) / scale;
    const digits = Math.min(
      15,
      Math.max(3, Math.ceil(Math.log10(Math.abs(centre[j]) / scale)) + 2),
    );
    return { text: `${name} ${formatNumber(centre[j], digits)}`, distance };
  });
  const isCut = coordinates.length > MOST_COORDINATES;
  if (isCut) coordinates.sort((a, b) => b.distance - a.distance).length = MOST_COORDINATES - 1;
  const place = coordinates.map(({ text }) => text).join(", ") + (isCut ? ", …" : "");
  return `${type === "robust" ? "around" : "between modes, at"} ${place}`;
}

function regionRow(move: RegionMove, found: Explanation): string[] {
  const shares = [move.before, move.after].map((share) => `${(100 * share).toFixed(1)}%`);
  const what = move.statistic > 0 ? "gained" : "lost";
  return [describeRegion(move, found), what, ...shares, formatP(move.pValue)];
}

function linkRow(
  { columns: [from, to], frequency, frequencies, pValue }: LinkMove,
  compared: number,
): string[] {
  const listed = listSome(
    frequencies.map((each) => formatNumber(each, 2)),
    4,
  );
  const where = frequencies.length === compared && compared > 1 ? "all" : listed;
  return [
    from === to ? `${from} alone` : `${from} – ${to}`,
    formatNumber(frequency, 2),
    where,
    formatP(pValue),
  ];
}

/** A table for each analysis that ran, which holds what is significant. */
export function findingTables(found: Explanation): FindingTable[] {
  const { columns, correlations, regions, links, regression, alpha } = found;
  const holds = ({ pValue }: { pValue: number }): boolean => pValue <= alpha;
  const tables: (FindingTable | false | null)[] = [
    regression && {
      title: `The regression of ${regression.response}: ${holds(regression) ? "it changed" : "no clear change"} (Chow's test, p ${formatP(regression.pValue)})`,
      header: ["coefficient of", ...NUMERIC_TITLES],
      rows: regression.coefficients.map(({ name, before, after, pValue }) => [
        name,
        ...formatPair(before, after),
        formatP(pValue),
      ]),
    },
    {
      title: holds(columns[0]) ? "Columns" : "Columns: no clear difference, but these come nearest",
      header: ["column", "what moved", ...NUMERIC_TITLES],
      rows: (holds(columns[0]) ? columns.filter(holds) : columns.slice(0, NEAREST)).flatMap(
        columnRows,
      ),
    },
    correlations.length > 0 && {
      title: "Rank correlations",
      header: ["columns", ...NUMERIC_TITLES],
      rows: correlations
        .filter(holds)
        .map((move) => [move.columns.join(" – "), ...correlationCells(move)]),
    },
    regions && {
      title: "Regions, by their share of the rows",
      header: ["region", "rows", ...NUMERIC_TITLES],
      rows: regions.moves.filter(holds).map((move) => regionRow(move, found)),
    },
    links && {
      title: `Links, by frequency in ${links.unit}`,
      header: ["link", "most at", "differs at", "p"],
      rows: [...links.pairs, ...links.own]
        .filter(holds)
        .map((link) => linkRow(link, links.frequencies.length)),
    },
  ];
  return tables.filter((table) => table !== false && table !== null);
}
