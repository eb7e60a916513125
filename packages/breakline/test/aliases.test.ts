import { commonOptions, namesOf, resolveOptions } from "@breakline/core/internal";
import { createRandom } from "@breakline/core-stats";
import { expect, it } from "vitest";
import { catalogue, detect, monitors } from "../src/index.js";

const owners = [...catalogue.detectors, ...catalogue.costs, ...monitors];
const data = createRandom(1)
  .normals(100)
  .map((value, row) => value + (row < 40 ? 0 : 5));

it("no name or alias stands for two options", () => {
  for (const { id, options } of owners) {
    const names = [...namesOf(options), ...Object.keys(commonOptions)];
    expect(names, id).toEqual([...new Set(names)]);
  }
});

it("every alias sets its option", () => {
  const aliased = owners.flatMap(({ id, options }) =>
    Object.entries(options).flatMap(([name, entry]) =>
      (entry.aliases ?? []).map((alias) => ({ id, options, name, entry, alias })),
    ),
  );
  expect(aliased.length).toBeGreaterThan(10);
  for (const { id, options, name, entry, alias } of aliased) {
    const value = [7, 0.7, ...(entry.words ?? [])].findLast(entry.accepts);
    expect(resolveOptions(id, options, { [alias]: value })[name], alias).toBe(value);
  }
});

it("a result is the same under either name, and records the released one", () => {
  const found = detect(data, { method: "window", window: 30 });
  expect(found.options.width).toBe(30);
  expect(detect(data, { method: "window", width: 30 })).toEqual(found);
  expect(detect(data, { method: "window", width: 30, window: 30 })).toEqual(found);
  expect(detect(data, { ...found.options, method: "window", width: 12 }).options.width).toBe(12);
});

it("a cost's alias stands beside the method's options", () => {
  const table = { y: data, x: createRandom(2).normals(100) };
  const found = detect(table, { cost: "huber", response: "y", cutoff: 2 });
  expect(found.options.costOptions.threshold).toBe(2);
  expect(detect(table, { cost: "huber", response: "y", threshold: 2 })).toEqual(found);
});

it("a name and its alias may not disagree", () => {
  expect(() => detect(data, { method: "window", window: 30, width: 20 })).toThrow(
    "`window` and `width` are two names of one option, but one is 30 and the other 20.",
  );
});

it("an error has the name that was given", () => {
  for (const name of ["width", "window"]) {
    for (const value of ["wide", 4]) {
      expect(() => detect(data, { method: "window", minSize: 5, [name]: value })).toThrow(
        expect.objectContaining({
          option: name,
          message: expect.stringContaining(`\`${name}\` must`),
        }),
      );
    }
  }
});

it.each(["var-lowrank-rolling", "var-surrogate"])("atMostOne holds %s to one change", (method) => {
  const random = createRandom(4);
  const rows = [[0, 0, 0]];
  while (rows.length < 450) {
    const slope = Math.floor(rows.length / 150) === 1 ? -0.8 : 0.8;
    rows.push(rows.at(-1).map((value) => slope * value + random.normal()));
  }
  const points = (options) => detect(rows, { method, ...options }).changePoints;
  expect(points({})).toHaveLength(2);
  expect(points({ atMostOne: true })).toHaveLength(1);
  expect(points({ mode: "single" })).toEqual(points({ atMostOne: true }));
});
