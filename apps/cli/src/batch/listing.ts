import type { Detection, Series } from "@breakline/core";
import { withFlags } from "@breakline/core/internal";
import { commitsOfTable, whichIsBetter } from "@breakline/history/internal";
import { SeriesList, type ListedSeries, type SeriesToList } from "@breakline/report";
import type { Overview } from "@breakline/report/text";
import type { Summary } from "./overview.js";

/** A change of spread or of a coefficient is neither better nor worse by a name's direction. */
const DIRECTED = ["mean", "median", "rate", "probability", "level", "slope"];

function remarkFor(name: string): SeriesToList["remark"] {
  return (_, move) => {
    const better =
      move && DIRECTED.includes(move.parameter) && whichIsBetter(undefined, move.column, name);
    return better ? { direction: move.rises === (better === "higher") ? "better" : "worse" } : {};
  };
}

/** The HTML report of a batch, which takes each series as its result comes in. */
export class Listing {
  private readonly list = new SeriesList();
  private readonly lines: ListedSeries[] = [];

  /** `labelled` is the series with the text that stood beside it. */
  add(
    position: number,
    name: string,
    detection: Detection,
    series: Series,
    labelled: Series,
  ): void {
    const commits = commitsOfTable(labelled);
    const line = this.list.add({ name, data: series, detection, commits, remark: remarkFor(name) });
    this.lines[position] = { ...line, warnings: line.warnings.map(withFlags) };
  }

  /** With a check, the regressions are the series that fail it. */
  html(summary: Summary, overview: Overview): string {
    const { changed, errors = [], outcome } = summary;
    const confirmed = new Set(changed.map(({ name }) => name));
    const failing = new Map(outcome?.failing.map(({ name, rows }) => [name, rows]));
    const faulty = new Set(errors.map(([name]) => name));
    function regroup(line: ListedSeries): ListedSeries {
      const { name, group, changes, warnings } = line;
      const breaches = failing
        .get(name)
        ?.map(
          ([when, what, from, to]) =>
            `Fails the check at ${when}${what && `: ${what} from ${from} to ${to}`}.`,
        );
      if (breaches) return { ...line, group: "worse", warnings: [...breaches, ...warnings] };
      if (changes.length > 0 && !confirmed.has(name))
        return {
          ...line,
          group: "steady",
          warnings: ["It does not pass the false discovery rate.", ...warnings],
        };
      return outcome && group === "worse" ? { ...line, group: "changed" } : line;
    }
    const lines = [
      ...this.lines.filter(({ name }) => !faulty.has(name)).map(regroup),
      ...errors.map(([name, why]): ListedSeries => ({
        name,
        group: "unjudged",
        changes: [],
        warnings: [why],
      })),
    ];
    return this.list.html(overview, lines);
  }
}
