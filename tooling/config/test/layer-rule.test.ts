import { Linter } from "eslint";
import { expect, it } from "vitest";
import { layerRule } from "../layer-rule.js";

function complaints(file, specifier) {
  const config = {
    plugins: { breakline: { rules: { layers: layerRule } } },
    rules: { "breakline/layers": "error" },
  };
  return new Linter({ cwd: "/repo" })
    .verify(`import "${specifier}";`, config, `/repo/${file}`)
    .map(({ message }) => message);
}

it.each([
  ["packages/search/src/a.js", "@breakline/costs"],
  ["packages/bayes/src/a.js", "@breakline/search"],
  ["packages/bayes/test/a.js", "@breakline/detector-kit"],
  ["packages/io/src/node/a.js", "node:fs"],
  ["apps/cli/src/a.js", "breakline"],
])("%s may import %s", (file, specifier) => expect(complaints(file, specifier)).toEqual([]));

it.each([
  ["packages/core/src/a.js", "@breakline/core-stats", /may not import/],
  ["packages/bayes/src/a.js", "@breakline/graphs", /may not import/],
  ["packages/report/src/a.js", "@breakline/search", /may not import/],
  ["packages/bayes/src/a.js", "@breakline/evaluate", /may not import/],
  ["packages/io/src/a.js", "node:fs", /browser/],
  ["packages/search/src/a.js", "node:fs", /browser/],
  ["packages/search/src/a.js", "@breakline/costs/src/mean.js", /public exports/],
  ["packages/search/src/a.js", "../../costs/src/mean.js", /by its name/],
])("%s may not import %s", (file, specifier, reason) =>
  expect(complaints(file, specifier)).toEqual([expect.stringMatching(reason)]),
);
