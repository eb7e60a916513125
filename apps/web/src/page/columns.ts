import { formatCount } from "@breakline/report/internal";
import { fill, find } from "@breakline/report/internal/viewer";
import { element, type Markup } from "@breakline/report/viewer";
import type { ColumnPreview, Preview, Role, Settings } from "../messages.js";

const MOST_LISTED = 200;
const ROLES: Record<Role, string> = {
  analyse: "Analyse",
  time: "Time",
  response: "Response",
  ignore: "Leave out",
};

/** A list as it is typed after a flag. */
function listText(names: readonly string[]): string {
  return names.map((name) => (/,|^\s|\s$/.test(name) ? `"${name}"` : name)).join(",");
}

function columnRow({ name, holds, role, missing, cells }: ColumnPreview, place: number): Markup {
  const choices = Object.entries(ROLES).map(([value, label]) =>
    element("option", { value, selected: value === role ? "" : undefined }, label),
  );
  const kind = holds + (missing > 0 ? `, ${formatCount(missing, "gap")}` : "");
  return element(
    "tr",
    {},
    element("td", {}, element("b", {}, name), element("small", {}, kind)),
    element("td", { class: "wide" }, `${cells.map((cell) => cell.slice(0, 40)).join(" · ")} …`),
    element(
      "td",
      {},
      element(
        "select",
        { id: `role-${place}`, "data-place": String(place), "aria-label": `Use of ${name}` },
        choices,
      ),
    ),
  );
}

/** The table of how a file was read. It remembers columns that a later reading leaves out, so that they can be taken back. */
export class ColumnTable {
  private columns: ColumnPreview[] = [];

  clear(): void {
    this.columns = [];
    for (const id of ["#read-summary", "#columns"]) find(document, id).replaceChildren();
  }

  show({ rows, columns }: Preview): void {
    const known = new Map(
      this.columns.map((column): [string, ColumnPreview] => [
        column.name,
        { ...column, role: "ignore" },
      ]),
    );
    for (const column of columns) known.set(column.name, column);
    this.columns = [...known.values()];
    const [time] = this.named("time");
    find(document, "#read-summary").textContent =
      `${formatCount(rows, "row")}, ${formatCount(this.named("analyse").length, "column")} to analyse, ${time ? `time in ${time}` : "no time column"}`;
    const focused = document.activeElement?.id ?? "";
    const head = ["Column", "First values", "Use"].map((title) => element("th", {}, title));
    fill(find(document, "#columns"), [
      element(
        "table",
        { class: "rows" },
        element("thead", {}, element("tr", {}, head)),
        element("tbody", {}, this.columns.slice(0, MOST_LISTED).map(columnRow)),
      ),
      this.columns.length > MOST_LISTED &&
        element(
          "p",
          { class: "note" },
          `These are the first ${MOST_LISTED}. Name any others under Columns.`,
        ),
    ]);
    if (focused.startsWith("role-")) document.getElementById(focused)?.focus();
  }

  /** Gives a column another use, and returns the settings that say so. */
  assign(place: number, role: Role): Settings {
    this.columns = this.columns.map((column, at) => {
      if (at === place) return { ...column, role };
      return role === "time" && column.role === "time" ? { ...column, role: "ignore" } : column;
    });
    const [columns, response] = [listText(this.named("analyse")), listText(this.named("response"))];
    return {
      columns,
      response,
      ...((role === "time" || this.named("time").length === 0) && {
        time: this.named("time").at(0),
      }),
    };
  }

  private named(wanted: Role): string[] {
    return this.columns.filter(({ role }) => role === wanted).map(({ name }) => name);
  }
}
