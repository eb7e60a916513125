import { readFileSync } from "node:fs";
import { simulate } from "@breakline/evaluate";
import { expect, it } from "vitest";
import { breakline, scratch } from "./breakline.js";

const scored = async (args, settings?) =>
  JSON.parse((await breakline(["score", ...args, "--format", "json"], settings)).stdout);

it("simulate lists its scenarios, and prints the library's series for a seed", async () => {
  expect((await breakline("simulate")).stdout).toMatch(/seasonal +Steps on a sine wave/);
  const { stdout } = await breakline("simulate trend --rows 20 --seed 4");
  const [header, ...cells] = stdout.trim().split("\n");
  const { values } = simulate("trend", { rows: 20, seed: 4 }).series.columns[0];
  expect([header, cells.length]).toEqual(["x1", 20]);
  cells.forEach((cell, row) => expect(Number(cell)).toBeCloseTo(values[row], 5));
});

it("simulate, detect and score work in a chain", async () => {
  const file = scratch();
  const [data, truth] = [file("data.csv"), file("truth.json")];
  await breakline([
    "simulate",
    "spikes",
    "--at",
    "300,450",
    "--size",
    "6",
    "--out",
    data,
    "--truth",
    truth,
  ]);
  expect(JSON.parse(readFileSync(truth, "utf8"))).toMatchObject({
    rows: 1000,
    changePoints: [300, 450],
  });
  const detected = await breakline(["detect", data, "--format", "json"]);
  expect(await scored(["-", truth], { stdin: detected.stdout })).toMatchObject({ f1: 1 });
});

it("score takes indices, annotators and a margin", async () => {
  const file = scratch({ "nile.json": '{"6": [], "7": [28], "8": [], "12": [28], "13": [28]}' });
  const empty = await scored(["none", file("nile.json"), "--rows", "100", "--count-start"]);
  expect(empty.f1).toBeCloseTo(0.82353, 5);
  expect(empty.covering).toBeCloseTo(0.75808, 5);
  expect(await scored(["10,58", "10,50", "--rows", "100"])).toMatchObject({
    f1: 0.5,
    hausdorff: 8,
  });
  expect((await breakline("score 10,58 10,50 --rows 100 --margin 8")).stdout).toMatch(/F1 +1\n/);
});

it("both name what is wrong, and exit with 2", async () => {
  const file = scratch({
    "result.json": '{"rows": 50, "changePoints": [10]}',
    "other.json": '{"rows": 60, "changePoints": [10]}',
    "data.csv": "x\n1\n",
    "words.json": '{"note": "hello"}',
  });
  const result = file("result.json");
  for (const [args, message] of [
    [["simulate", "stesp"], 'Did you mean "steps"?'],
    [["simulate", "steps", "--rows", "10", "--at", "10"], "from 1 to 9"],
    [["simulate", "steps", "--at", "5", "--changes", "2"], "--changes must be left out"],
    [["simulate", "all-columns", "--rows", "9000000"], "at most"],
    [
      ["simulate", "steps", "--out", file("a"), "--truth", file("a")],
      "--truth needs a file of its own",
    ],
    [["score", "10", "20"], "Give --rows"],
    [["score", result, file("other.json")], "50 and 60 rows"],
    [["score", result, "70"], "true change points include 70"],
    [["score", file("data.csv"), "5"], "is not JSON"],
    [["score", result, file("words.json")], "holds no change points"],
    [["score", result, file("absent.json")], "cannot be read"],
    [["score", result, "5", "--out", result], "would overwrite the input"],
  ]) {
    expect(await breakline(args)).toMatchObject({
      code: 2,
      stderr: expect.stringContaining(message),
    });
  }
});
