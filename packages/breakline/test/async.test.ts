import { execFile } from "node:child_process";
import { availableParallelism } from "node:os";
import { promisify } from "node:util";
import { createRandom } from "@breakline/core-stats";
import { biweight, mean } from "@breakline/costs";
import { binseg } from "@breakline/search";
import { expect, it } from "vitest";
import { BreaklineError, detect, detectAsync } from "../src/index.js";

const plugins = [new URL("fixtures/plugin.js", import.meta.url).href];
const stepAt = (at) =>
  createRandom(at)
    .normals(100)
    .map((value, row) => value + (row < at ? 0 : 9));
const data = stepAt(40);

it("gives what detect gives", async () => {
  const records = Array.from(data, (sales, row) => ({
    day: new Date(864e5 * row),
    week: row,
    sales,
  }));
  for (const [input, options] of [
    [data, undefined],
    [records, { columns: ["sales"] }],
    [records, { time: "week", method: "e-divisive", seed: 3 }],
    [data, { method: binseg, cost: biweight({ cutoff: 2 }) }],
  ]) {
    expect(await detectAsync(input, options)).toEqual(detect(input, options));
  }
});

it("rejects with the error that detect throws", async () => {
  const error = await detectAsync([1, null, 3], { missing: "error" }).catch((error) => error);
  expect(error).toBeInstanceOf(BreaklineError);
  expect(error).toMatchObject({ code: "missing-values", row: 1, column: "value" });
  await expect(detectAsync(data, { sensitivty: 1 })).rejects.toThrow("Did you mean `sensitivity`");
  await expect(detectAsync("data")).rejects.toMatchObject({ code: "invalid-input" });
  await expect(detectAsync(data, { signal: 1 })).rejects.toMatchObject({ option: "signal" });
});

it("reports rising progress, up to 1", async () => {
  const reports = [];
  await detectAsync(data, { onProgress: (fraction) => reports.push(fraction) });
  expect([reports[0], reports.at(-1)]).toEqual([0, 1]);
  expect(reports).toEqual(reports.toSorted((a, b) => a - b));
});

it("leaves timers running, and can be aborted, while a method never yields", async () => {
  const controller = new AbortController();
  const flag = { aborted: false };
  for (const [signal, abort] of [
    [controller.signal, () => controller.abort()],
    [flag, () => (flag.aborted = true)],
  ]) {
    const onProgress = () => setTimeout(abort, 50);
    await expect(
      detectAsync(data, { method: "endless", plugins, signal, onProgress }),
    ).rejects.toMatchObject({ code: "aborted" });
  }
  await expect(detectAsync(data, { signal: AbortSignal.abort() })).rejects.toThrow("aborted");
  expect((await detectAsync(data)).changePoints).toEqual([40]);
});

it("aborts calls that still wait for a thread, and then serves the next", async () => {
  const signal = AbortSignal.timeout(200);
  const blockers = Array.from({ length: availableParallelism() + 2 }, () =>
    detectAsync(data, { method: "endless", plugins, signal }).catch(({ code }) => code),
  );
  const next = detectAsync(data);
  expect(new Set(await Promise.all(blockers))).toEqual(new Set(["aborted"]));
  expect((await next).changePoints).toEqual([40]);
});

it("gives each of many calls its own answer, although they share a buffer", async () => {
  const buffer = new Float64Array(100);
  const places = Array.from({ length: 20 }, (_, i) => 20 + 3 * i);
  const calls = places.map((at) => {
    buffer.set(stepAt(at));
    return detectAsync(buffer, { changes: 1 });
  });
  expect((await Promise.all(calls)).flatMap(({ changePoints }) => changePoints)).toEqual(places);
});

it("runs a plugin, and passes on its faults", async () => {
  const run = (method, given = plugins) => detectAsync(data, { method, plugins: given });
  expect((await run("middle")).changePoints).toEqual([50]);
  await expect(run("broken")).rejects.toThrow(new TypeError("oops"));
  await expect(run("dying")).rejects.toThrow("ended without an answer");
  await expect(run("middle", [`${plugins[0]}x`])).rejects.toMatchObject({ option: "plugins" });
  await expect(run("middle", [])).rejects.toThrow('there is no method "middle"');
});

it("stops at an error of the progress listener", async () => {
  const onProgress = () => {
    throw new RangeError("mine");
  };
  await expect(detectAsync(data, { method: "endless", plugins, onProgress })).rejects.toThrow(
    "mine",
  );
});

it("refuses a function, even in a cost that has a known id", async () => {
  const cost = { ...mean(), prepare: () => ({}) };
  await expect(detectAsync(data, { cost })).rejects.toThrow("`cost` holds a function");
});

it("keeps a program alive for its answers, and no longer", async () => {
  const program = `
    import { detectAsync } from "breakline";
    await detectAsync([1, 2, 3]);
    detectAsync([1, 1, 1, 9, 9, 9], { changes: 1 }).then((found) => {
      console.log(found.changePoints.join());
      setTimeout(() => process.exit(1), 5000).unref();
    });`;
  const { stdout } = await promisify(execFile)(
    process.execPath,
    ["--input-type=module", "-e", program],
    { cwd: import.meta.dirname },
  );
  expect(stdout).toBe("3\n");
});
