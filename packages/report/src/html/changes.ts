import type { Change } from "@breakline/core";
import { rowPositions } from "@breakline/core/internal";
import { element, shorten, type Content, type Markup } from "../markup.js";
import { byProminence, type PictureSource } from "../model/source.js";
import { listSome, type ChangeText, type MoveText } from "../text/changes.js";
import { formatCount, formatNumber, formatSigned } from "../text/numbers.js";
import { withCode } from "./method.js";
import { note, section } from "./table.js";

/** So many sentences leave the chart on the first screen. */
const MOST_SENTENCES = 3;
const MOVES_IN_SIGHT = 3;
const WARNINGS_IN_SIGHT = 3;
const MOST_WARNINGS = 100;

/** Words first. A bare score would tell a reader nothing, so it is left to the JSON. */
function howSure({ pValue, probability }: Change, { confidence, evidence }: ChangeText): Content {
  const hasFigure = (pValue ?? probability) !== undefined;
  return [
    confidence && element("span", { class: "sure" }, confidence),
    hasFigure && ` (${evidence.replace(", tentative", "")})`,
  ];
}

/** The first few items, and the others a click away. */
function withMore(
  items: readonly Content[],
  inSight: number,
  more = `and ${formatNumber(items.length - inSight)} more`,
): Content {
  const list = (some: readonly Content[]): Markup =>
    element(
      "ul",
      {},
      some.map((item) => element("li", {}, item)),
    );
  if (items.length <= inSight + 1) return list(items);
  return [
    list(items.slice(0, inSight)),
    element("details", {}, element("summary", {}, more), list(items.slice(inSight))),
  ];
}

export function warningList({ detection: { warnings } }: PictureSource): Content {
  const items = warnings.slice(0, MOST_WARNINGS).map(({ message }) => withCode(message));
  return (
    items.length > 0 && element("div", { class: "warnings" }, withMore(items, WARNINGS_IN_SIGHT))
  );
}

export function summarySection({ detection, changes }: PictureSource, total: number): Markup {
  if (total === 0) return section("What happened", element("p", {}, "No change was found."));
  const leading = [...changes.keys()]
    .sort((a, b) => byProminence(detection.changes[a], detection.changes[b]))
    .slice(0, total > MOST_SENTENCES + 1 ? MOST_SENTENCES : total);
  const items = leading.map((i) => {
    const [change, text] = [detection.changes[i], changes[i]];
    const sure = text.confidence && element("small", {}, "How sure: ", howSure(change, text));
    const attributes = {
      "data-index": String(change.index),
      class: change.tentative ? "doubtful" : undefined,
    };
    return element("li", {}, element("button", attributes, shorten(text.sentence, 600), " ", sure));
  });
  const others = total - leading.length;
  return section(
    "What happened",
    element("ol", { class: "happened" }, items),
    note(
      others > 0 && `${formatCount(others, "less prominent change")} are listed under the chart. `,
      changes.every(({ confidence }) => !confidence) && "This method does not say how sure it is.",
    ),
  );
}

interface Wording {
  readonly namesColumns: boolean;
  /** The unit of time that slopes are given in. */
  readonly slopePer: string;
}

function moveItem(move: MoveText, { sizes }: Change, { namesColumns, slopePer }: Wording): Content {
  const { column, parameter, from, to, by, percent } = move;
  const interval = sizes?.find(
    (size) => size.column === column && size.parameter === parameter,
  )?.interval;
  const figures = [
    by,
    percent,
    interval && `95% interval ${interval.map((end) => formatSigned(end, 3)).join(" to ")}`,
  ];
  return [
    `${namesColumns ? `${shorten(column, 60)} ` : ""}${parameter}${parameter === "slope" ? ` per ${slopePer}` : ""}: ${from} → ${to} `,
    element("small", {}, `(${figures.filter(Boolean).join("; ")})`),
  ];
}

function whatMoved(change: Change, { moves, columns }: ChangeText, wording: Wording): Content {
  const measured = new Set(moves.map(({ column }) => column));
  const unmeasured = columns.filter((name) => !measured.has(name));
  const items = moves.map((move) => moveItem(move, change, wording));
  if (unmeasured.length > 0) items.push(shorten(listSome(unmeasured), 600));
  const inSight = new Set(moves.slice(0, MOVES_IN_SIGHT).map(({ column }) => column));
  const others = measured.size + unmeasured.length - inSight.size;
  return withMore(
    items,
    MOVES_IN_SIGHT,
    others > 0 ? `and ${formatCount(others, "more column")}` : undefined,
  );
}

/** Every change in time order. On a narrow screen each row wraps, so that nothing is out of sight. */
export function changesSection(
  { detection, shown, changes }: PictureSource,
  total: number,
): Content {
  if (changes.length === 0) return false;
  const namesColumns = shown.columns.length > 1 || Boolean(detection.options.response);
  const { slopePer = rowPositions(shown).unit } = detection.details as { slopePer?: string };
  const isRated = changes.some(({ confidence }) => confidence);
  const rows = changes.map((text, i) => {
    const { index, when, range } = text;
    const place = [
      when && `index ${index}`,
      range && range !== (when || String(index)) && `may lie from ${range}`,
    ];
    return element(
      "tr",
      {},
      element(
        "td",
        {},
        element(
          "button",
          { class: "link", "data-index": String(index) },
          shorten(when, 45) || `Index ${index}`,
        ),
        element("small", {}, shorten(place.filter(Boolean).join("; "), 120)),
      ),
      element(
        "td",
        { class: "wide" },
        whatMoved(detection.changes[i], text, { namesColumns, slopePer }),
      ),
      isRated && element("td", {}, howSure(detection.changes[i], text)),
    );
  });
  const head = ["When", "What", isRated && "How sure"].map(
    (title) => title && element("th", {}, title),
  );
  return section(
    "All changes",
    element(
      "table",
      { class: "rows" },
      element("thead", {}, element("tr", {}, head)),
      element("tbody", {}, rows),
    ),
    changes.length < total &&
      note(
        `The chart and the table show the strongest ${changes.length} of ${formatCount(total, "change")}. The JSON result has all.`,
      ),
  );
}
