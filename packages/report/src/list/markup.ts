import { drawSparkline } from "../figures/sparkline.js";
import { note } from "../html/table.js";
import { element, shorten, type Content, type Markup } from "../markup.js";
import { formatCount, formatNumber } from "../text/numbers.js";
import {
  FILTERS,
  GROUPS,
  ORDERS,
  type ListedChange,
  type ListedSeries,
  type SeriesGroup,
} from "./entries.js";

/** A group shows this many series at first, and so many more on request, so that the page stays quick. */
export const [FIRST_ROWS, MORE_ROWS] = [30, 200];
const CHANGES_IN_SIGHT = 5;

function changeItem({ direction, by, move, when, confidence, note: remark }: ListedChange): Markup {
  const sign = [by, direction].filter(Boolean).join(" ");
  return element(
    "li",
    {},
    sign && [element("b", { class: direction }, sign), " "],
    move && `${move} `,
    element("small", {}, [when, confidence, remark].filter(Boolean).join("; ")),
  );
}

/** The latest first, since that is the news. */
function changeList(changes: readonly ListedChange[]): Content {
  const items = changes.toReversed().map(changeItem);
  const earlier = items.splice(CHANGES_IN_SIGHT);
  return [
    items.length > 0 && element("ul", {}, items),
    earlier.length > 0 &&
      element(
        "details",
        {},
        element("summary", {}, `and ${formatCount(earlier.length, "earlier change")}`),
        element("ul", {}, earlier),
      ),
  ];
}

function seriesRow(
  { name, changes, warnings, picture, place }: ListedSeries,
  position: number,
): Markup {
  const [, folder = "", rest] = /^(.*\/)?([^/]*)$/s.exec(shorten(name, 300)) ?? [];
  const label = [folder && element("small", {}, folder), rest || "(no name)"];
  const id = `series-${position}`;
  return element(
    "li",
    {},
    place
      ? element("a", { href: `#${position}`, id }, label)
      : element("b", { id, tabindex: -1 }, label),
    element(
      "div",
      {},
      picture &&
        drawSparkline({
          heights: Float32Array.from(picture.heights, (height) => (height ?? NaN) / 99),
          marks: picture.marks,
        }),
    ),
    element(
      "div",
      {},
      changeList(changes),
      warnings.map((warning) => element("p", { class: "warned" }, shorten(warning, 400))),
    ),
  );
}

/** The chosen series by group. `limits` has the count to show where that is not the first one. */
export function groupSections(
  all: readonly ListedSeries[],
  chosen: readonly number[],
  limits: Partial<Record<SeriesGroup, number>> = {},
): Content {
  if (chosen.length === 0) return note("No series fits.");
  return (Object.keys(GROUPS) as SeriesGroup[]).map((group) => {
    const places = chosen.filter((place) => all[place].group === group);
    const shown = places.slice(0, limits[group] ?? FIRST_ROWS);
    const left = places.length - shown.length;
    return (
      places.length > 0 &&
      element(
        "section",
        { "data-group": group },
        element(
          "h2",
          {},
          `${GROUPS[group]} `,
          element("small", {}, `${formatNumber(places.length)} series`),
        ),
        element(
          "ul",
          { class: "series" },
          shown.map((place) => seriesRow(all[place], place)),
        ),
        left > 0 &&
          element("button", { "data-more": group }, `Show more: ${formatNumber(left)} left`),
      )
    );
  });
}

export function queryControls(): Markup {
  const choice = (
    id: string,
    label: string,
    choices: Record<string, readonly [string, unknown]>,
  ): Markup =>
    element(
      "label",
      {},
      label,
      element(
        "select",
        { id },
        Object.entries(choices).map(([value, [text]]) => element("option", { value }, text)),
      ),
    );
  return element(
    "div",
    { class: "query scripted", role: "search" },
    element(
      "label",
      {},
      "Search",
      element("input", { id: "search", type: "search", placeholder: "Name, time or commit" }),
    ),
    choice("filter", "Show", FILTERS),
    choice("order", "Sort by", ORDERS),
    element("p", { id: "count", class: "note", role: "status" }),
  );
}
