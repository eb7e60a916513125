import { spawn } from "node:child_process";
import { once } from "node:events";
import { appendFileSync, existsSync, readFileSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import path from "node:path";
import { toSeries } from "@breakline/core";
import { queueExecutor } from "@breakline/parallel/queue";
import { expect, it, onTestFinished, vi } from "vitest";
import { scratch } from "../test/breakline.js";
import { BIN } from "./program.js";

const PLUGIN = ["--plugin", path.join(import.meta.dirname, "slow-plugin.js")];
const PASSWORD = "s3cret-word";
const COUNT = 30;
const names = Array.from({ length: COUNT }, (_, j) => `s${j}`);
const rows = Array.from({ length: 60 }, (_, i) =>
  names.map((_, j) => (i > j ? 9 : 0) + Math.sin(i * i + j)),
);
const WIDE = [names, ...rows].join("\n");

const until = (condition) => vi.waitUntil(condition, { timeout: 60_000, interval: 10 });
const linesOf = (file) =>
  existsSync(file) ? readFileSync(file, "utf8").split("\n").slice(0, -1) : [];

function start(command, args, env = {}) {
  const child = spawn(command, args, { env: { ...process.env, ...env } });
  const started = { child, output: "", exit: once(child, "close").then(([code]) => code) };
  for (const stream of [child.stdout, child.stderr])
    stream.on("data", (text) => (started.output += text));
  onTestFinished(() => kill(started));
  return started;
}
const kill = ({ child, exit }) => (child.kill("SIGKILL"), exit);
const breakline = (args, env) => start(process.execPath, [BIN, ...args], env);

async function listen() {
  const server = createServer((socket) => socket.resume().on("error", () => {})).listen(
    0,
    "127.0.0.1",
  );
  await once(server, "listening");
  return server;
}

/** A Redis of the test's own, on loopback, with the data and ways to start the other processes. */
async function cluster() {
  const at = scratch({ "wide.csv": WIDE });
  const probe = await listen();
  const { port } = probe.address();
  await once(probe.close(), "close");
  const url = `redis://:${PASSWORD}@127.0.0.1:${port}`;
  const batch = (out, ...flags) =>
    breakline(["batch", at("wide.csv"), "--each-column", "--out", at(out), ...PLUGIN, ...flags]);
  return {
    at,
    url,
    submit: (method, ...flags) =>
      batch("queued.jsonl", "--method", method, "--queue", url, ...flags),
    async redis(...more) {
      const settings = [
        "--bind",
        "127.0.0.1",
        "--port",
        port,
        "--dir",
        at(),
        "--requirepass",
        PASSWORD,
      ];
      const server = start("redis-server", [
        ...settings,
        ...more,
        "--appendonly",
        "yes",
        "--appendfsync",
        "always",
      ]);
      await until(() => server.output.includes("Ready to accept connections"));
      return server;
    },
    async worker(...flags) {
      const worker = breakline(["worker", "--queue", url, "--threads", "1", ...flags], {
        SLOW_LOG: at("log"),
      });
      await until(() => worker.output.includes("Taking jobs"));
      return worker;
    },
    async expectLocalOutput(method) {
      expect(await batch("local.jsonl", "--method", method, "--threads", "6").exit).toBe(0);
      expect(
        linesOf(at("queued.jsonl")).map((line) => [
          JSON.parse(line).series,
          JSON.parse(line).method,
        ]),
      ).toEqual(names.map((name) => [name, method]));
      expect(readFileSync(at("queued.jsonl"), "utf8")).toBe(
        readFileSync(at("local.jsonl"), "utf8"),
      );
    },
  };
}

async function fleet() {
  const parts = await cluster();
  const server = await parts.redis();
  return {
    ...parts,
    server,
    workers: await Promise.all([parts.worker(...PLUGIN), parts.worker(...PLUGIN)]),
  };
}

it("two workers give the local run's output, show no password, and stop on a signal", async () => {
  const { at, workers, submit, expectLocalOutput } = await fleet();
  const submitter = submit("optimal", "--report", at("report.html"));
  expect(await submitter.exit).toBe(0);
  await expectLocalOutput("optimal");
  for (const { child } of workers) child.kill("SIGTERM");
  expect(await Promise.all(workers.map(({ exit }) => exit))).toEqual([0, 0]);
  expect(
    [submitter, ...workers].map(({ output }) => output) + readFileSync(at("report.html"), "utf8"),
  ).not.toContain(PASSWORD);
});

it("a job whose worker is killed goes to the other", async () => {
  const { at, workers, submit, expectLocalOutput } = await fleet();
  const submitter = submit("slow");
  await until(
    () =>
      linesOf(at("log")).filter((line) => line.startsWith(`${workers[0].child.pid} `)).length === 2,
  );
  await kill(workers[0]);
  expect(await submitter.exit).toBe(0);
  expect(linesOf(at("log"))).toHaveLength(COUNT + 1);
  await expectLocalOutput("slow");
});

it("a submitter that is killed and rerun takes up its results and its jobs", async () => {
  const { at, submit, expectLocalOutput } = await fleet();
  const first = submit("slow");
  await until(() => linesOf(at("queued.jsonl.partial")).length >= 4);
  await kill(first);
  expect(existsSync(at("queued.jsonl"))).toBe(false);
  const second = submit("slow");
  expect(await second.exit).toBe(0);
  expect(second.output).toContain("Resumed");
  expect(linesOf(at("log")).length).toBeLessThan(1.5 * COUNT);
  await expectLocalOutput("slow");
});

it("a batch outlives a restart of Redis", async () => {
  const { at, server, redis, submit, expectLocalOutput } = await fleet();
  const submitter = submit("slow");
  await until(() => linesOf(at("log")).length >= 6);
  await kill(server);
  await until(() => submitter.output.includes("Lost Redis"));
  await redis();
  expect(await submitter.exit).toBe(0);
  await expectLocalOutput("slow");
});

it.each([
  ["slow", [], 'there is no method \\"slow\\"'],
  ["binseg", ["--methods", "optimal"], "one that this worker runs (optimal)"],
])("a worker refuses %s, which it was not started with", async (method, flags, message) => {
  const { at, redis, worker, submit } = await cluster();
  await redis();
  await worker(...flags);
  expect(await submit(method).exit).toBe(2);
  expect(linesOf(at("queued.jsonl"))[0]).toContain(message);
});

/** Sixty series that each take half a megabyte on the queue. */
function writeLarge(file) {
  const header = Array.from({ length: 60 }, (_, j) => `s${j}`);
  const body = Array.from({ length: 48_000 }, (_, i) =>
    header.map((_, j) => ((i * i + j) % 7) + (i < 9000 ? 0 : 9)),
  );
  writeFileSync(file, [header, ...body].join("\n"));
}

it.each([
  ["noeviction", false],
  ["allkeys-lru", true],
])("a batch larger than Redis' memory gets through under %s", async (policy, isWarned) => {
  const { at, redis, worker, submit } = await cluster();
  writeLarge(at("wide.csv"));
  await redis("--maxmemory", "12mb", "--maxmemory-policy", policy);
  const submitter = submit("binseg");
  await until(() => submitter.output.includes("No worker"));
  await worker();
  expect(await submitter.exit).toBe(0);
  const found = linesOf(at("queued.jsonl")).map((line) => JSON.parse(line).changePoints);
  expect(found).toEqual(new Array(60).fill([9000]));
  expect(submitter.output.includes("can lose jobs")).toBe(isWarned);
});

it("a batch waits while other data fills Redis", async () => {
  const { url, redis, worker, submit, expectLocalOutput } = await cluster();
  await redis("--maxmemory", "12mb");
  const command = (...words) =>
    start("redis-cli", ["-u", url.replace("//:", "//default:"), ...words]).exit;
  await worker();
  await command("setrange", "ballast", "11000000", "x");
  const submitter = submit("optimal");
  await until(() => submitter.output.includes("is full"));
  await command("del", "ballast");
  expect(await submitter.exit).toBe(0);
  await expectLocalOutput("optimal");
});

it("a job with no method gets the default, if its worker may run that", async () => {
  const { url, redis, worker } = await cluster();
  await redis();
  await worker("--methods", "auto");
  const executor = await queueExecutor({ url });
  onTestFinished(() => executor.close());
  const series = toSeries(rows.map((row) => row[29]));
  expect(await executor.run({ key: "a", series, options: {} })).toMatchObject({
    method: "auto",
    changePoints: [30],
  });
  const refused = await executor.run({ key: "b", series, options: { cost: "mean" } });
  expect(refused.error.message).toContain('"optimal"');
});

it("a Redis that is absent, silent or locked gives a clear error, without the password", async () => {
  const { url, redis, submit } = await cluster();
  const silent = await listen();
  onTestFinished(() => silent.close());
  const absent = submit("optimal", "--verbose");
  await absent.exit;
  await redis();
  const cases = [
    [absent, "ECONNREFUSED"],
    [
      breakline(["worker", "--queue", url.replace(/\d+$/, silent.address().port)]),
      "it does not answer",
    ],
    [breakline(["worker", "--queue", url.replace(PASSWORD, `${PASSWORD}x`)]), "WRONGPASS"],
  ];
  for (const [attempt, reason] of cases) {
    expect(await attempt.exit).toBe(2);
    expect(attempt.output).toMatch(
      new RegExp(`Cannot use Redis at redis://127.0.0.1:\\d+ .*${reason}`),
    );
    expect(attempt.output).not.toContain(PASSWORD);
  }
});

it("watch --follow takes rows as a file grows, and a kill loses none that it saved", async () => {
  const at = scratch({
    "live.csv": `ms\n${rows
      .slice(0, 30)
      .map((row) => `${row[29]}\n`)
      .join("")}`,
  });
  // The monitor focus raises its alarm on one row, where the default waits to rule out a spike.
  const flags = ["--method", "focus", "--follow", "--state", at("state.json")];
  const watcher = breakline(["watch", at("live.csv"), ...flags]);
  await until(() => existsSync(at("state.json")));
  appendFileSync(at("live.csv"), "9\n");
  await until(
    () =>
      watcher.output.includes("changed at index 30") &&
      JSON.parse(readFileSync(at("state.json"), "utf8")).rows === 31,
  );
  await kill(watcher);
  const again = breakline(["watch", at("live.csv"), "--state", at("state.json")]);
  await again.exit;
  expect(again.output).toBe("Watched 31 rows in all.\n");
});
