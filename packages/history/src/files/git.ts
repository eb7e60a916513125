import { spawnSync } from "node:child_process";
import { timeOf } from "../formats/format.js";
import type { Run } from "../run.js";

/** CI checks out a commit, not a branch, and names the branch in one of these. */
const BRANCH_VARIABLES = [
  "GITHUB_HEAD_REF",
  "GITHUB_REF_NAME",
  "CI_COMMIT_REF_NAME",
  "BUILDKITE_BRANCH",
  "CIRCLE_BRANCH",
  "BRANCH_NAME",
];

function git(folder: string, ...args: string[]): string | undefined {
  const { status, stdout } = spawnSync("git", args, { cwd: folder, encoding: "utf8" });
  return (status === 0 && stdout.trim()) || undefined;
}

/**
 * A revision's commit and commit time, as far as git knows them, and the current branch.
 *
 * @example
 * const { commit, time, branch } = describeCommit("HEAD");
 */
export function describeCommit(revision = "HEAD", folder = "."): Omit<Run, "results"> {
  const name = `${revision}^{commit}`;
  const shown = git(
    folder,
    "log",
    "-1",
    "--no-show-signature",
    "--format=%H %cI",
    "--end-of-options",
    name,
    "--",
  );
  const [commit, time] = shown?.split(" ") ?? [];
  const branch =
    git(folder, "symbolic-ref", "--quiet", "--short", "HEAD") ??
    BRANCH_VARIABLES.map((variable) => process.env[variable]).find(Boolean);
  return { commit, branch, time: timeOf(time) };
}
