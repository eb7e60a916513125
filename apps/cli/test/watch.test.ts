import { appendFileSync, readFileSync } from "node:fs";
import { PassThrough } from "node:stream";
import { gzipSync } from "node:zlib";
import { expect, it, vi } from "vitest";
import { run } from "../src/run.js";
import { breakline, scratch } from "./breakline.js";

const values = Array.from(
  { length: 150 },
  (_, i) => 10 + Math.round(100 * Math.sin(i * i)) / 100 + (i >= 50 && i < 100 ? 9 : 0),
);
const lines = values.map(
  (value, i) => `${new Date(Date.UTC(2020, 0, 1 + i)).toISOString().slice(0, 10)},${value}\n`,
);
const csv = (from, to) => `date,ms\n${lines.slice(from, to).join("")}`;
const indices = ({ stdout }) =>
  stdout
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line).index);

it.each([
  ["bare numbers", values.join("\n")],
  ["CSV with CRLF and a byte-order mark", `\ufeff${csv().replaceAll("\n", "\r\n")}`],
  ["semicolons and decimal commas", csv().replaceAll(",", ";").replaceAll(".", ",")],
  ["a whitespace table", csv().replaceAll(",", "  ")],
  ["JSON Lines", values.map((ms, step) => JSON.stringify({ step, host: "a", ms })).join("\n")],
  [
    "a quoted name with a semicolon",
    `"lat; ms",cpu\n${values.map((ms) => `${Math.round(ms * 10)},5\n`).join("")}`,
  ],
  [
    "units that change",
    csv().replace(/,([\d.]+)\n/g, (_, ms) => (ms > 15 ? `,${ms / 1000} s\n` : `,${ms} ms\n`)),
  ],
  ["gzip", gzipSync(csv())],
  ["a JSON document", JSON.stringify({ data: values })],
  ["newest first", `date,ms\n${lines.toReversed().join("")}`],
  ["missing values", values.map((value, i) => (i % 7 === 3 ? "NA" : value)).join("\n")],
])("reads %s", async (_, stdin) => {
  expect(indices(await breakline("watch - --format json", { stdin }))).toEqual([50, 100]);
});

it.each([
  ["trailing separators", csv().replaceAll("\n", ",\n")],
  ["Excel's sep= line", `sep=;\n${csv().replaceAll(",", ";")}`],
  ["a title", `Response times\n\n${csv()}`],
  ["two header rows", `Details,Values\n${csv()}`],
  ["an empty row under the header", csv().replace("\n", "\n,\n")],
])("is not swayed by %s", async (_, stdin) => {
  const clean = await breakline("watch - --format json", { stdin: csv() });
  expect(await breakline("watch - --format json", { stdin })).toEqual(clean);
});

it("does not take a bad first value for a header", async () => {
  const { code, stderr } = await breakline("watch -", { stdin: "ms\noops\n1\n2\n" });
  expect([code, stderr]).toEqual([2, expect.stringContaining("Line 2")]);
});

it("prints a change as soon as its row arrives", async () => {
  const stdin = new PassThrough();
  let stdout = "";
  const channel = (write) => ({ write, isLive: false, hasColour: false, width: 80 });
  const done = run(["watch"], {
    out: channel((text) => (stdout += text)),
    err: channel(() => {}),
    stdin: () => stdin,
  });
  stdin.write(csv(0, 58));
  await vi.waitFor(
    () => expect(stdout).toMatch(/^confirmed: ms changed at 2020-02-20 \(index 50\)/),
    10_000,
  );
  stdin.end();
  expect(await done).toBe(0);
});

it.each(["adaptive", "focus", "bocpd"])(
  "%s prints the same with a saved state, for new files and for one that grows",
  async (method) => {
    const at = scratch({
      "all.csv": csv(),
      "a.csv": csv(0, 70),
      "b.csv": csv(70),
      "grows.csv": csv(0, 70),
    });
    const watch = async (file, state) =>
      (
        await breakline(
          `watch ${at(file)} --method ${method} --format csv --provisional --state ${at(state)}`,
        )
      ).stdout;
    const whole = await watch("all.csv", "1.json");
    expect(whole.match(/confirmed/g)).toHaveLength(2);
    expect((await watch("a.csv", "2.json")) + (await watch("b.csv", "2.json"))).toBe(whole);
    const first = await watch("grows.csv", "3.json");
    appendFileSync(at("grows.csv"), lines.slice(70).join(""));
    expect(
      first + (await watch("grows.csv", "3.json")) + (await watch("grows.csv", "3.json")),
    ).toBe(whole);
  },
);

it("names a bad line, and keeps the rows before it", async () => {
  const at = scratch();
  const { code, stderr } = await breakline(`watch - --state ${at("s.json")}`, {
    stdin: `${csv(0, 30)}2020-02-01,oops\n`,
  });
  expect([code, stderr]).toEqual([2, expect.stringContaining('Line 32: column "ms" holds "oops"')]);
  expect(JSON.parse(readFileSync(at("s.json"), "utf8")).rows).toBe(30);
  const changed = await breakline(`watch - --state ${at("s.json")} --false-alarm-every 500`, {
    stdin: "",
  });
  expect([changed.code, changed.stderr]).toEqual([
    2,
    expect.stringContaining("must be as in --state (10000)"),
  ]);
});

it("leaves a file that is not a state as it is", async () => {
  const at = scratch({ "notes.txt": "mine" });
  expect((await breakline(`watch - --state ${at("notes.txt")}`, { stdin: csv() })).code).toBe(2);
  expect(readFileSync(at("notes.txt"), "utf8")).toBe("mine");
});

it.each([
  ["a cut number", (line) => line.slice(0, 12)],
  ["a cut date", (line) => line.slice(0, 6)],
  ["a whole row", (line) => line.trimEnd()],
])("leaves a last line with no line end for the next run: %s", async (_, cut) => {
  const half = cut(lines[70]);
  const at = scratch({ "grows.csv": csv(0, 70) + half });
  const watch = () => breakline(`watch ${at("grows.csv")} --format json --state ${at("s.json")}`);
  const first = await watch();
  expect([indices(first), first.stderr]).toEqual([[50], expect.stringContaining("no line end")]);
  appendFileSync(at("grows.csv"), lines.slice(70).join("").slice(half.length));
  const second = await watch();
  expect([indices(second), second.stderr]).toEqual([[100], "Watched 150 rows in all.\n"]);
});

it("loses no row, and keeps its unit, when another file follows one with no final line end", async () => {
  const at = scratch({
    "a.csv": csv(0, 70)
      .replace(/(?<=\d)\n/g, " ms\n")
      .trimEnd(),
    "b.csv": csv(70).replace(/,([\d.]+)\n/g, (_, ms) => `,${ms / 1000} s\n`),
  });
  const watch = (file) => breakline(`watch ${at(file)} --format json --state ${at("s.json")}`);
  expect([indices(await watch("a.csv")), indices(await watch("b.csv"))]).toEqual([[50], [100]]);
});

it("does not count an alarm as given if it could not be printed", async () => {
  const at = scratch({ "all.csv": csv() });
  const args = ["watch", at("all.csv"), "--format", "json", "--state", at("s.json")];
  let [failure, stderr] = [undefined, ""];
  const code = await run(args, {
    out: { write: () => (failure = { code: "ENOSPC" }), failure: () => failure, width: 80 },
    err: { write: (text) => (stderr += text), width: 80 },
  });
  expect([code, stderr]).toEqual([1, expect.stringContaining("the disk is full")]);
  expect(indices(await breakline(args))).toEqual([50, 100]);
});

it("keeps the method of a saved state, and of an option of focus", async () => {
  const at = scratch();
  const method = () => JSON.parse(readFileSync(at("s.json"), "utf8")).method;
  await breakline(`watch - --noise 1 --state ${at("s.json")}`, { stdin: csv(0, 30) });
  expect(method()).toBe("focus");
  const later = await breakline(`watch - --format json --state ${at("s.json")}`, {
    stdin: csv(30),
  });
  expect([indices(later), method()]).toEqual([[50, 100], "focus"]);
});

const hosts = values.flatMap((ms, step) => [
  { step, host: "a", port: 80, ms },
  { step, host: "a", port: 81, ms: 500 + values[step % 50] },
]);
it.each([
  [
    "CSV",
    (rows) => `step,host,port,ms\n${rows.map((row) => `${Object.values(row).join()}\n`).join("")}`,
  ],
  ["JSON Lines", (rows) => rows.map((row) => `${JSON.stringify(row)}\n`).join("")],
  ["a JSON document", (rows) => JSON.stringify(rows)],
])("watches the groups of %s apart, and remembers them", async (_, write) => {
  const state = `--format json --state ${scratch()("s.json")}`;
  const first = await breakline(`watch - --group-by host,port ${state}`, {
    stdin: write(hosts.slice(0, 140)),
  });
  const second = await breakline(`watch - ${state}`, { stdin: write(hosts.slice(140)) });
  expect([first, second].map(({ stdout }) => JSON.parse(stdout))).toMatchObject([
    { series: "a/80", index: 50, columns: ["ms"] },
    { series: "a/80", index: 100 },
  ]);
  const other = await breakline(`watch - --group-by host ${state}`, { stdin: write(hosts) });
  expect([other.code, other.stderr]).toEqual([2, expect.stringContaining("as in --state")]);
});
