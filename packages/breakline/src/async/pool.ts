// The threads of `detectAsync`: at most one for each core, each kept a while for the next call.
import type { Reply, Request } from "./messages.js";
import { coreCount, startThread, type Thread } from "./thread.js";

/** A fresh thread compiles its code again, but an idle one holds its memory. */
const IDLE_MILLISECONDS = 10_000;

interface Job {
  readonly request: Request;
  readonly listener: (reply: Reply) => void;
}

const waiting = new Set<Job>();
const running = new Map<Job, Thread>();
/** Each with the timer that will stop it. */
const idle = new Map<Thread, ReturnType<typeof setTimeout>>();

function retire(thread: Thread): void {
  clearTimeout(idle.get(thread));
  idle.delete(thread);
  thread.listener = undefined;
  thread.stop();
}

function keep(thread: Thread): void {
  const timer = setTimeout(() => retire(thread), IDLE_MILLISECONDS);
  (timer as { unref?: () => void }).unref?.();
  idle.set(thread, timer);
  thread.listener = () => retire(thread);
  thread.rest();
}

function takeThread(script: string): Thread {
  const [thread] = idle.keys();
  if (!thread) return startThread(script);
  clearTimeout(idle.get(thread));
  idle.delete(thread);
  return thread;
}

function release(job: Job, script: string, isSound: boolean): void {
  const thread = running.get(job);
  waiting.delete(job);
  running.delete(job);
  if (thread) (isSound ? keep : retire)(thread);
  // Calls that share a signal are all aborted first, so that no thread starts only to be stopped.
  queueMicrotask(() => startWaiting(script));
}

function start(job: Job, script: string): void {
  function hear(reply: Reply): void {
    if (reply.type !== "progress") release(job, script, reply.type !== "fault");
    job.listener(reply);
  }
  try {
    const thread = takeThread(script);
    running.set(job, thread);
    thread.listener = hear;
    thread.send(job.request);
  } catch (error) {
    hear({ type: "fault", error });
  }
}

function startWaiting(script: string): void {
  for (const job of waiting) {
    if (running.size >= coreCount()) return;
    waiting.delete(job);
    start(job, script);
  }
}

/** Runs the request as soon as a thread is free. Returns what cancels it, at any point. */
export function submit(script: string, request: Request, listener: Job["listener"]): () => void {
  const job = { request, listener };
  waiting.add(job);
  queueMicrotask(() => startWaiting(script));
  return () => release(job, script, false);
}
