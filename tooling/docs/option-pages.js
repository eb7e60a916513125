// The options of each method and cost end its page. docs/options.md has the common ones, and an index.
import { existsSync, readFileSync } from "node:fs";
import path from "node:path";
import { catalogue } from "../../packages/breakline/dist/index.js";
import { commonOptions } from "../../packages/core/dist/index.js";
import { pathOptions, searchOptions } from "../../packages/search/dist/index.js";
import { root } from "../scripts/workspace.js";
import { inputOf, optionTables } from "./option-tables.js";

const HEADING = "## Option reference";
const NOTICE = "<!-- `npm run docs` writes the rest of this page from the option schemas. -->";

/** Any other method has a page of its own name, and any other cost is on the page "costs". */
const SHARED_PAGES = {
  greedy: ["binseg", "wbs", "seeded", "bottom-up", "window"],
  "kernel-costs": ["rbf", "cosine"],
  "regression-costs": ["linear", "logistic", "poisson-regression", "huber", "lasso"],
  "timeseries-costs": ["ar", "var", "arma", "garch"],
};

function pageOf(id, otherwise) {
  return Object.keys(SHARED_PAGES).find((page) => SHARED_PAGES[page].includes(id)) ?? otherwise;
}

function methodEntry({ id, summary, input, options }) {
  const borrows = id !== "optimal" && Object.keys(searchOptions).every((name) => name in options);
  const own = Object.entries(options).filter(
    ([name, option]) => !borrows || option !== searchOptions[name],
  );
  const shared = borrows ? "It has [the options of `optimal`](optimal.md#option-reference)." : "";
  const text = [`${inputOf(input)} ${shared}`, ...optionTables(Object.fromEntries(own))];
  if (id === "optimal") text.push("### Options of the penalty path", ...optionTables(pathOptions));
  return { id, summary, text, page: pageOf(id, id) };
}

function costEntry({ id, summary, options }) {
  const tables = optionTables(options);
  const text = tables.length > 0 ? tables : ["It has no options."];
  return { id, summary, text, page: pageOf(id, "costs"), isCost: true };
}

function withReference(page, entries) {
  const file = `docs/methods/${page}.md`;
  if (!existsSync(path.join(root, file))) throw new Error(`Write the page ${file} first.`);
  const [written] = readFileSync(path.join(root, file), "utf8").split(`\n${HEADING}\n`);
  const beside = entries[0].isCost
    ? "With `detect` and on the command line, a cost's options stand beside [those of the search](optimal.md#option-reference)."
    : "[The common options](../options.md) also apply.";
  const sections = entries.flatMap(({ id, text }) => (id === page ? text : [`### ${id}`, ...text]));
  return [file, [written, HEADING, NOTICE, beside, ...sections].join("\n\n")];
}

function index(entries) {
  const rows = entries.map(({ id, summary, page }) => {
    const anchor = id === page ? "option-reference" : id;
    return `| [\`${id}\`](methods/${page}.md#${anchor}) | ${summary} |`;
  });
  return ["| id | what it is |", "|-|-|", ...rows].join("\n");
}

/** Pairs of a file and its text. */
export function optionPages() {
  const methods = catalogue.detectors.map(methodEntry);
  const costs = catalogue.costs.map(costEntry);
  const entries = [...methods, ...costs];
  const overview = [
    "# Options",
    NOTICE,
    "On the command line an option is a flag in kebab-case: `minSize` is `--min-size`, and `intercept: false` is `--no-intercept`. The options of each [method](#methods) and [cost](#costs) are on its own page, and [the glossary](glossary.md) defines the names that they share.",
    "## Every method",
    ...optionTables(commonOptions),
    "## Methods",
    index(methods),
    "## Costs",
    index(costs),
  ];
  return [
    ["docs/options.md", overview.join("\n\n")],
    ...[...new Set(entries.map(({ page }) => page))].map((page) =>
      withReference(
        page,
        entries.filter((entry) => entry.page === page),
      ),
    ),
  ];
}
