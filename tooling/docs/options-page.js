import { catalogue } from "../../packages/breakline/dist/index.js";
import { commonOptions } from "../../packages/core/dist/index.js";
import { pathOptions, searchOptions } from "../../packages/search/dist/index.js";

function defaultOf(option) {
  if (!option.hasDefault) return "";
  const value = option.kind === "cost" ? option.default.id : option.default;
  return `\`${typeof value === "number" ? Number(value.toPrecision(6)) : value}\``;
}

function table(entries) {
  if (entries.length === 0) return "";
  const rows = entries.map(([name, option]) => {
    const takes =
      option.expected + (option.kind === "custom" && name !== "response" ? " (library only)" : "");
    const cells = [`\`${name}\``, takes, defaultOf(option), option.description];
    return `| ${cells.map((cell) => cell.replaceAll("|", "\\|")).join(" | ")} |`;
  });
  return ["| option | takes | default | meaning |", "|-|-|-|-|", ...rows].join("\n");
}

function inputOf({ minRows, maxRows, minColumns, maxColumns, response }) {
  const limits = [
    [minRows, "at least", "rows"],
    [maxRows, "at most", "rows"],
    [minColumns, "at least", "columns"],
    [maxColumns, "at most", "columns"],
  ]
    .filter(([count]) => count !== undefined)
    .map(
      ([count, side, unit]) =>
        `${side} ${count.toLocaleString("en-US")} ${count === 1 ? unit.slice(0, -1) : unit}`,
    );
  if (response === "required") limits.push("a `response`");
  return limits.length > 0 ? `It takes ${limits.join(", ")}.` : "";
}

function methodSection({ id, summary, input, options }) {
  const isSearch = Object.keys(searchOptions).every((name) => name in options);
  const own = Object.entries(options).filter(
    ([name, option]) => !isSearch || option !== searchOptions[name],
  );
  const shared = isSearch ? "It has the [options of every search](#every-search)." : "";
  return [`### ${id}`, `${summary}. ${inputOf(input)} ${shared}`, table(own)];
}

function costSection({ id, summary, options }) {
  return [`### ${id}`, `${summary}.`, table(Object.entries(options))];
}

export function optionsPage() {
  const parts = [
    "# Options",
    "`npm run docs` writes this page from the option schemas. On the command line an option is a flag in kebab-case: `minSize` is `--min-size`, and `intercept: false` is `--no-intercept`.",
    "## Every method",
    table(Object.entries(commonOptions)),
    "## Every search",
    table(Object.entries(searchOptions)),
    "## The penalty path",
    table(Object.entries(pathOptions)),
    "## Methods",
    ...catalogue.detectors.flatMap(methodSection),
    "## Costs",
    "With `detect` and on the command line, a cost's options stand beside the method's.",
    ...catalogue.costs.flatMap(costSection),
  ];
  return parts.join("\n\n");
}
