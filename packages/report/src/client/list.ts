import {
  GROUPS,
  select,
  type ListedSeries,
  type Query,
  type SeriesGroup,
} from "../list/entries.js";
import { FIRST_ROWS, groupSections, MORE_ROWS } from "../list/markup.js";
import { unpack } from "../model/pack.js";
import type { ReportContent } from "../model/page-content.js";
import { formatNumber } from "../text/numbers.js";
import { fill, find } from "../viewer/dom.js";
import { showReport, type ShownReport } from "../viewer/show-report.js";
import { listenForTips } from "../viewer/tooltip.js";

const part = (id: string): HTMLElement => find(document, `#${id}`);

function listenForQueries(series: readonly ListedSeries[]): void {
  let limits: Partial<Record<SeriesGroup, number>> = {};
  const valueOf = (id: keyof Query): string => (part(id) as HTMLInputElement).value;
  function draw(): void {
    const chosen = select(series, {
      search: valueOf("search"),
      filter: valueOf("filter"),
      order: valueOf("order"),
    });
    fill(part("groups"), groupSections(series, chosen, limits));
    part("count").textContent =
      `${formatNumber(chosen.length)} of ${formatNumber(series.length)} series`;
  }
  find(document, ".query").addEventListener("input", () => {
    limits = {};
    draw();
  });
  part("groups").addEventListener("click", ({ target }) => {
    const group = (target as HTMLElement).dataset.more as SeriesGroup | undefined;
    if (!group) return;
    const shown = limits[group] ?? FIRST_ROWS;
    limits[group] = shown + MORE_ROWS;
    draw();
    document.querySelectorAll<HTMLElement>(`[data-group=${group}] [id^=series-]`)[shown].focus();
  });
  draw();
}

/** The page of many series. The one that is open is named after the # of the address, so Back and links work. */
export function startList(series: readonly ListedSeries[], bundles: readonly string[]): void {
  let opened: { report: ShownReport; position: number } | undefined;
  function follow(): void {
    const last = opened?.position;
    opened?.report.close();
    opened = undefined;
    const position = /^#\d+$/.test(location.hash) ? Number(location.hash.slice(1)) : series.length;
    const { name = "", group = "steady", place } = series.at(position) ?? {};
    part("list").hidden = Boolean(place);
    part("opened").hidden = !place;
    if (!place) return document.getElementById(`series-${last}`)?.focus();
    const content = unpack<ReportContent[]>(bundles[place[0]])[place[1]];
    part("opened-name").textContent = name || "(no name)";
    part("opened-facts").textContent = `Listed under ${GROUPS[group]} · ${content.view.subtitle}`;
    opened = { report: showReport(part("result"), content), position };
    scrollTo(0, 0);
    part("opened-name").focus();
  }
  document.body.classList.add("live");
  listenForTips();
  listenForQueries(series);
  addEventListener("hashchange", follow);
  follow();
}
