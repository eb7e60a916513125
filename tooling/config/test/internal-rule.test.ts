import { Linter } from "eslint";
import { expect, it } from "vitest";
import { internalRule } from "../internal-rule.js";

function complaints(code) {
  const plugins = { breakline: { rules: { internal: internalRule } } };
  return new Linter()
    .verify(code, { plugins, rules: { "breakline/internal": "error" } })
    .map(({ message }) => message);
}

it.each([
  'import { optimal } from "@breakline/search";',
  'import { FIRM_ROWS } from "@breakline/search/internal";',
  "const FIRM_ROWS = 1; export { FIRM_ROWS };",
])("allows %s", (code) => expect(complaints(code)).toEqual([]));

it.each([
  'import { optimal, FIRM_ROWS as rows } from "@breakline/search";',
  'export { highGroup } from "@breakline/solvers";',
  'import { formatNumber } from "@breakline/report/text";',
])("refuses %s", (code) => expect(complaints(code)).toEqual([expect.stringMatching(/internal/)]));
