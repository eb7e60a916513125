import { threadId } from "node:worker_threads";
import { createContext } from "@breakline/core/internal";
import { expect, it, onTestFinished } from "vitest";
import { createThreadRunner } from "../src/index.js";
import { probe } from "./plugin.js";

const modules = [new URL("plugin.js", import.meta.url).href];
const usesThreads = (outputs) => outputs.some((output) => output.threadId !== threadId);
const withoutThreads = (outputs) => outputs.map(({ index, seed }) => [index, seed]);

/** Returns once a thread has taken a run, however slow it is to start. */
function warmRunner(threads = 3) {
  const { taskRunner, close } = createThreadRunner({ modules, threads, startAfterMilliseconds: 0 });
  onTestFinished(close);
  while (!usesThreads(createContext({ taskRunner }).map(probe, { milliseconds: 5 }, 20)));
  return taskRunner;
}

it("gives the outputs of a serial run, in order", () => {
  const map = (taskRunner) =>
    createContext({ seed: 3, taskRunner }).map(probe, { milliseconds: 5 }, 60);
  const threaded = map(warmRunner());
  expect(usesThreads(threaded)).toBe(true);
  expect(withoutThreads(threaded)).toEqual(withoutThreads(map(undefined)));
});

it("keeps on the calling thread what it cannot send or find", () => {
  const context = createContext({ taskRunner: warmRunner() });
  expect(usesThreads(context.map(probe, { milliseconds: 3, own: () => 1 }, 10))).toBe(false);
  expect(usesThreads(context.map({ ...probe, id: "unlisted" }, { milliseconds: 3 }, 10))).toBe(
    false,
  );
});

it("throws a task's own error, stops when aborted, and then still works", () => {
  const taskRunner = warmRunner();
  for (const failAt of [4, 5, 6]) {
    expect(() => createContext({ taskRunner }).map(probe, { milliseconds: 3, failAt }, 10)).toThrow(
      RangeError,
    );
  }
  const signal = { aborted: false };
  const onProgress = (fraction) => (signal.aborted = fraction > 0.001);
  expect(() =>
    createContext({ taskRunner, signal, onProgress }).map(probe, { milliseconds: 3 }, 10_000),
  ).toThrow("aborted");
  expect(
    createContext({ taskRunner })
      .map(probe, { milliseconds: 3 }, 5)
      .map(({ index }) => index),
  ).toEqual([0, 1, 2, 3, 4]);
});

it("takes over the run of a thread that dies", () => {
  const outputs = createContext({ taskRunner: warmRunner(2) }).map(
    probe,
    { milliseconds: 10, dieOn: threadId },
    20,
  );
  expect(outputs.map(({ index }) => index)).toEqual([...Array(20).keys()]);
});
