import { execFileSync, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import {
  chmodSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  writeFileSync,
} from "node:fs";
import { createServer } from "node:net";
import { expect, it, onTestFinished, vi } from "vitest";
import { scratch } from "../test/breakline.js";
import { BIN, blocksOf } from "./program.js";

const [detectLatency, watchLatency, checkResults] = blocksOf("recipes.md", "bash");
const wobble = (i) => 1 + Math.sin(i * i) / 50;
const list = (count, of) => Array.from({ length: count }, (_, i) => of(i));

async function freePort() {
  const probe = createServer().listen(0, "127.0.0.1");
  await once(probe, "listening");
  const { port } = probe.address();
  await once(probe.close(), "close");
  return port;
}

/** Starts a server for this test, and waits until it logs that it has its port and is ready. */
async function serve(command, args, ready, options = {}) {
  const child = spawn(command, args, { ...options, stdio: ["ignore", "ignore", "pipe"] });
  const exit = once(child, "close");
  onTestFinished(() => (child.kill("SIGINT"), exit));
  let log = "";
  child.stderr.on("data", (text) => (log += text));
  await vi.waitFor(() => expect(log).toMatch(ready), 60_000);
}

/** With no variable of the machine's, so that nothing can lead to another server. */
function runRecipe(script, cwd, env) {
  const command = `breakline() { "${process.execPath}" "${BIN}" "$@"; }\n${script}`;
  return spawnSync("bash", ["-c", command], {
    cwd,
    env: { PATH: process.env.PATH, HOME: cwd, ...env },
    encoding: "utf8",
  });
}

it("the recipes for Prometheus find the instance that slowed down", async () => {
  const at = scratch({ "config.yml": "scrape_configs: []\n" });
  const now = Date.UTC(2024, 2, 8, 12, 10) / 1000;
  const slower = Math.floor(now / 3600) * 3600 - 1200;
  // A sample every five minutes for a week, and every minute of late.
  const times = list(7 * 1440, (i) => now - (now % 60) - 60 * i)
    .filter((time) => time % 300 === 0 || time > now - 3 * 3600)
    .reverse();
  const samples = ["api-1", "api-2"].flatMap((instance, j) =>
    times.map((time, i) => {
      const usual = (0.1 + 0.03 * Math.sin((2 * Math.PI * time) / 86_400)) * wobble(i + 5000 * j);
      return `request_latency_seconds{instance="${instance}"} ${usual + (j === 1 && time >= slower ? 0.2 : 0)} ${time}\n`;
    }),
  );
  writeFileSync(at("samples.txt"), `${samples.join("")}# EOF\n`);
  execFileSync("promtool", [
    "tsdb",
    "create-blocks-from",
    "openmetrics",
    "--quiet",
    "--max-block-duration=400h",
    at("samples.txt"),
    at("data"),
  ]);
  const address = `127.0.0.1:${await freePort()}`;
  await serve(
    "prometheus",
    [
      `--config.file=${at("config.yml")}`,
      `--storage.tsdb.path=${at("data")}`,
      `--web.listen-address=${address}`,
    ],
    /ready to receive web requests/,
  );

  // The recipes read the clock, and must find it at the end of the samples.
  const run = (script) =>
    runRecipe(`date() { echo ${now}; }\n${script}`, at(), { PROMETHEUS: `http://${address}` });
  const detected = run(detectLatency);
  expect([detected.status, detected.stderr]).toEqual([
    3,
    expect.stringMatching(/increase since 1d in 1 series, such as api-2/),
  ]);
  const watched = run(watchLatency);
  expect(JSON.parse(watched.stdout), watched.stderr).toMatchObject({ series: "api-2", index: 39 });
  expect(JSON.parse(readFileSync(at("latency.json"), "utf8")).rows).toBe(120);
  expect(run(detectLatency.replace("request_latency", "no_such")).status).toBe(2);
});

it("the recipe for PostgreSQL names the commit", async () => {
  const at = scratch();
  // Debian keeps the server's programs off the path, and they refuse to run as root.
  const home = "/usr/lib/postgresql";
  const bin = existsSync(home) ? `${home}/${Math.max(...readdirSync(home).map(Number))}/bin/` : "";
  const user = { cwd: at(), ...(process.getuid() === 0 && { uid: 65534, gid: 65534 }) };
  mkdirSync(at("server"));
  chmodSync(at(), 0o755);
  chmodSync(at("server"), 0o777);
  execFileSync(
    `${bin}initdb`,
    ["-D", at("server/data"), "-U", "tester", "-A", "trust", "--no-sync", "--no-locale"],
    user,
  );
  const port = String(await freePort());
  await serve(
    `${bin}postgres`,
    ["-D", at("server/data"), "-h", "127.0.0.1", "-p", port, "-k", ""],
    /ready to accept connections/,
    user,
  );

  const env = { PGHOST: "127.0.0.1", PGPORT: port, PGUSER: "tester", PGDATABASE: "postgres" };
  function sql(text) {
    writeFileSync(at("script.sql"), text);
    expect(runRecipe("psql -X -v ON_ERROR_STOP=1 -f script.sql", at(), env).stderr).toBe("");
  }
  const hash = (i) => (0xabc0000 + i).toString(16);
  const insert = (i, factor) =>
    ["arm", "x86"]
      .map(
        (machine, j) =>
          `INSERT INTO results VALUES ('2024-03-01 09:00+01'::timestamptz + interval '${i} hours', '${hash(i)}', 'parse, large', '${machine}', ${(10 + j) * wobble(i + 99 * j) * (j === 1 ? factor : 1)}, 'ms');`,
      )
      .join("\n");
  sql(blocksOf("recipes.md", "sql")[0] + list(30, (i) => insert(i, 1)).join("\n"));
  expect(runRecipe(checkResults, at(), env)).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/^Passed: no regression in 2 series/),
  });
  sql(insert(30, 2));
  const { status, stdout } = runRecipe(checkResults, at(), env);
  expect(status).toBe(3);
  expect(stdout).toContain(`git log ${hash(29)}..${hash(30)}`);
  expect(stdout).toContain("parse, large/x86");
});
