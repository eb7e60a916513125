import type { Detection, Json, JsonObject } from "@breakline/core";
import { element, shorten, type Content, type Markup } from "../markup.js";
import { listSome } from "../text/changes.js";
import { formatNumber } from "../text/numbers.js";
import { folded } from "./table.js";

/** Messages put option names in backticks. */
export function withCode(message: string): Content {
  return shorten(message, 2000)
    .split(/`(\w+)`/)
    .map((part, i) => (i % 2 === 1 ? element("code", {}, part) : part));
}

function optionText(value: Json | undefined): string {
  if (typeof value === "number")
    return Number.isInteger(value) ? String(value) : formatNumber(value, 6);
  return shorten(typeof value === "string" ? value : JSON.stringify(value), 200);
}

export function methodSection(
  { method, options, details, columns }: Detection,
  command: string | undefined,
): Markup {
  const { costOptions, ...own } = options;
  const settings = [
    ...Object.entries({ ...own, columns: undefined }),
    ...Object.entries((costOptions ?? {}) as JsonObject),
  ];
  const facts = [
    ["method", method],
    ...settings
      .filter(([, value]) => value !== undefined)
      .map(([name, value]) => [name, optionText(value)]),
    [options.response ? "covariates" : "columns", shorten(listSome(columns, 6), 300)],
  ];
  return folded(
    "How this was found",
    `method ${method}`,
    details.explanation && element("p", {}, withCode(details.explanation)),
    command !== undefined && element("pre", { id: "command" }, command),
    element(
      "dl",
      {},
      facts.map(([name, text]) =>
        element("div", {}, element("dt", {}, name), element("dd", {}, text)),
      ),
    ),
  );
}
