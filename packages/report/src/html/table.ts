import { element, type Content, type Markup } from "../markup.js";

export interface Heading {
  readonly title: string;
  readonly isNumeric?: boolean;
}

/** A table that scrolls inside its own frame. A column with nothing in it is left out. */
export function htmlTable(
  headings: readonly Heading[],
  rows: readonly (readonly Content[])[],
): Markup {
  const kept = [...headings.keys()].filter((j) =>
    rows.some((row) => row[j] !== "" && row[j] !== undefined),
  );
  const cell = (name: string, j: number, content: Content): Markup =>
    element(
      name === "th" && content === "" ? "td" : name,
      { class: headings[j].isNumeric ? "number" : undefined },
      content,
    );
  const head = element(
    "tr",
    {},
    kept.map((j) => cell("th", j, headings[j].title)),
  );
  const body = rows.map((row) =>
    element(
      "tr",
      {},
      kept.map((j) => cell("td", j, row[j])),
    ),
  );
  const table = element("table", {}, element("thead", {}, head), element("tbody", {}, body));
  return element("div", { class: "scroll", tabindex: 0 }, table);
}

export function section(title: string, ...content: Content[]): Markup {
  return element("section", {}, element("h2", {}, title), content);
}

/** A section that is closed at first. `hint` says what is in it. */
export function folded(title: string, hint: string, ...content: Content[]): Markup {
  const summary = element("summary", {}, element("h2", {}, title), " ", element("small", {}, hint));
  return element("details", { class: "folded" }, summary, content);
}

export function note(...content: Content[]): Markup {
  return element("p", { class: "note" }, content);
}

/** A row of swatches, each styled by its class, with what they mean. */
export function key(
  entries: readonly (readonly [className: string, meaning: string] | false)[],
): Markup {
  const items = entries.map(
    (entry) => entry && element("li", {}, element("i", { class: `key-${entry[0]}` }), entry[1]),
  );
  return element("ul", { class: "key" }, items);
}
