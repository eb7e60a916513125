import type { CsvCell } from "@breakline/io";
import type { Explanation, Move } from "breakline";

const HEADER = ["kind", "column", "other", "where", "before", "after", "statistic", "pValue"];

function cells({ before, after, statistic, pValue }: Move): CsvCell[] {
  return [before, after, statistic, pValue];
}

/** A row for each test, significant or not. `where` is a region's centre or a link's frequency. */
export function explanationRows({
  columns,
  correlations,
  regions,
  links,
  regression,
}: Explanation): CsvCell[][] {
  return [
    HEADER,
    ...columns.flatMap((column) =>
      (["level", "spread", "trend"] as const).map((kind) => [
        kind,
        column.name,
        "",
        "",
        ...cells(column[kind]),
      ]),
    ),
    ...(regression
      ? [
          [
            "regression",
            regression.response,
            "",
            "",
            "",
            "",
            regression.statistic,
            regression.pValue,
          ],
        ]
      : []),
    ...(regression?.coefficients ?? []).map((move) => [
      "coefficient",
      regression?.response,
      move.name,
      "",
      ...cells(move),
    ]),
    ...correlations.map((move) => ["correlation", ...move.columns, "", ...cells(move)]),
    ...(regions?.moves ?? []).map((move) => {
      const where = move.centre?.join("|") ?? "outside";
      return ["region", regions?.columns.join("|"), "", where, ...cells(move)];
    }),
    ...[...(links?.pairs ?? []), ...(links?.own ?? [])].map(
      ({ columns, frequency, profile, pValue }) => [
        "link",
        ...columns,
        frequency,
        "",
        "",
        Math.max(...profile),
        pValue,
      ],
    ),
  ];
}
