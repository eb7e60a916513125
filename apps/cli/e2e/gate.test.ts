import { execFileSync, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { expect, it } from "vitest";
import { parse } from "yaml";
import { scratch } from "../test/breakline.js";
import { BIN, blocksOf, program } from "./program.js";

// Nothing of the machine's own git or CI may reach the scratch repository.
const ENV = {
  PATH: process.env.PATH,
  GIT_CONFIG_GLOBAL: "/dev/null",
  npm_config_offline: "true",
  npm_config_audit: "false",
  npm_config_update_notifier: "false",
};
const AUTHOR = {
  GIT_AUTHOR_NAME: "Test",
  GIT_AUTHOR_EMAIL: "test@example.invalid",
  GIT_COMMITTER_NAME: "Test",
  GIT_COMMITTER_EMAIL: "test@example.invalid",
};

/** It advances the clock by a set time, so that a busy machine cannot change the result. */
const work = (milliseconds) =>
  `let now = 0;\nperformance.now = () => now;\nexport const work = () => (now += ${milliseconds});\n`;

it("the page on pull requests leads from nothing to a failure, and to its acceptance", () => {
  const at = scratch();
  const { steps } = parse(blocksOf("gate.md", "yaml")[0]).jobs.benchmarks;
  const [makeBranch, accept] = blocksOf("gate.md", "bash");
  const shell = (script) =>
    execFileSync("bash", ["-eo", "pipefail", "-c", script], {
      cwd: at("project"),
      env: { ...ENV, ...AUTHOR, HOME: at() },
      encoding: "utf8",
      stdio: "pipe",
    }).trim();
  function commit(milliseconds) {
    writeFileSync(at("project/work.mjs"), work(milliseconds));
    return shell("git add -A; git commit -qm change; git rev-parse HEAD");
  }

  let jobs = 0;
  /** Runs the workflow's shell steps as GitHub would, in a new shallow clone. */
  function job(event, ref = "main") {
    const [folder, temporary, sha] = [
      at(`job${++jobs}`),
      at(`temp${jobs}`),
      shell("git rev-parse HEAD"),
    ];
    mkdirSync(temporary);
    shell(
      `git push -q origin HEAD:refs/heads/${ref}; git clone -q --depth 1 -b ${ref} file://${at("origin")} ${folder}`,
    );
    if (event === "pull_request") shell(`git -C ${folder} checkout -q --detach`);
    const summary = path.join(temporary, "summary.md");
    writeFileSync(summary, "");
    const env = {
      ...ENV,
      HOME: at(),
      RUNNER_TEMP: temporary,
      GITHUB_REF_NAME: ref,
      GITHUB_SHA: sha,
      GITHUB_STEP_SUMMARY: summary,
    };
    for (const step of steps.filter(({ run }) => run)) {
      if (step.if && step.if !== `github.event_name == '${event}'`) continue;
      const { status, stderr } = spawnSync("bash", ["-e", "-c", step.run], {
        cwd: folder,
        env,
        encoding: "utf8",
      });
      if (status === 0) continue;
      expect([step.name, status], stderr).toEqual(["Check", 3]);
      return { passed: false, summary: readFileSync(summary, "utf8") };
    }
    return { passed: true, summary: readFileSync(summary, "utf8") };
  }

  mkdirSync(at("project"));
  mkdirSync(at("project/command"));
  writeFileSync(
    at("project/command/package.json"),
    JSON.stringify({
      name: "command",
      version: "1.0.0",
      type: "module",
      bin: { breakline: "bin.js" },
    }),
  );
  writeFileSync(
    at("project/command/bin.js"),
    `#!/usr/bin/env node\nimport ${JSON.stringify(BIN)};\n`,
    { mode: 0o755 },
  );
  writeFileSync(at("project/bench.mjs"), blocksOf("gate.md", "javascript")[0]);
  shell(`git init -q --bare ../origin; git init -q -b main; git remote add origin ../origin
    echo node_modules > .gitignore; echo {} > package.json; npm install ./command`);
  commit(5);
  shell(makeBranch);

  for (const time of [5.02, 4.97, 5.05, 4.99, 5.01]) {
    commit(time);
    expect(job("push")).toEqual({
      passed: true,
      summary: expect.stringMatching(/^### Not judged/),
    });
  }
  const good = shell("git rev-parse HEAD; git switch -qc feature");
  commit(5.03);
  expect(job("pull_request", "7/merge")).toEqual({
    passed: true,
    summary: expect.stringMatching(/^### Passed/),
  });
  const bad = commit(50);
  const { passed, summary } = job("pull_request", "7/merge");
  expect(passed).toBe(false);
  expect(summary).toContain(`\`git log ${good.slice(0, 12)}..${bad.slice(0, 12)}\``);
  expect(summary).toMatch(/\| work \| 5[.\d]* ms \| 50 ms \|/);

  shell("git switch -q main; git merge -q feature");
  expect(job("push").passed).toBe(false);
  shell(accept);
  expect(job("push")).toEqual({
    passed: true,
    summary: expect.stringContaining("accepted: It checks its input now."),
  });
}, 400_000);

it("writers at once lose nothing, though some are killed", async () => {
  const results = Array.from({ length: 5000 }, (_, j) => ({ command: `c${j}`, mean: 1 + j }));
  const at = scratch({ "results.json": JSON.stringify({ results }) });
  const args = (i) => [
    "record",
    at("results.json"),
    "--history",
    at("h.jsonl"),
    "--commit",
    `run${i}`,
    "--branch",
    "main",
  ];
  const writers = Array.from({ length: 10 }, (_, i) =>
    spawn(process.execPath, [BIN, ...args(i)], { stdio: "ignore" }),
  );
  const exits = writers.map((writer) => once(writer, "exit"));
  await Promise.race(exits);
  for (const writer of writers.slice(7)) writer.kill("SIGKILL");
  expect((await Promise.all(exits)).slice(0, 7).map(([code]) => code)).toEqual(Array(7).fill(0));

  for (let i = 0; i < 10; i++) expect(program(args(i)).stdout).toMatch(i < 7 ? /^Already/ : /^A/);
  const verdict = JSON.parse(program(["check", at("h.jsonl"), "--format", "json"]).stdout);
  expect(verdict).toMatchObject({ status: "passed", judged: 5000 });
});
