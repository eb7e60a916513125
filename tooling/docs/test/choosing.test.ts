import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { catalogue } from "../../../packages/breakline/dist/index.js";

it("the table of methods names every method and cost", () => {
  const page = readFileSync(new URL("../../../docs/choosing.md", import.meta.url), "utf8");
  const ids = [...catalogue.detectors, ...catalogue.costs].map(({ id }) => id);
  expect(ids.filter((id) => !page.includes(`\`${id}\``))).toEqual([]);
});
