import type { Reply, Request } from "./messages.js";
import { builtin, type NodeWorker } from "./platform.js";

/** A worker of Node or of a browser. */
export interface Thread {
  /** Hears the replies to the last request, and a fault if the thread dies. */
  listener?: (reply: Reply) => void;
  send(request: Request): void;
  /** Lets the program end although this thread lives, until the next request. */
  rest(): void;
  stop(): void;
}

function nodeThread(worker: NodeWorker): Thread {
  const thread: Thread = {
    send(request) {
      worker.ref();
      worker.postMessage(request);
    },
    rest: () => worker.unref(),
    stop: () => void worker.terminate(),
  };
  const fail = (error: unknown): void => thread.listener?.({ type: "fault", error });
  worker.on("message", (reply: Reply) => thread.listener?.(reply));
  worker.on("error", fail);
  worker.on("exit", () => fail(new Error("The thread of detectAsync ended without an answer.")));
  return thread;
}

let scriptUrl: string | undefined;

function browserThread(script: string): Thread {
  scriptUrl ??= URL.createObjectURL(new Blob([script], { type: "text/javascript" }));
  const worker = new Worker(scriptUrl);
  const thread: Thread = {
    send: (request) => worker.postMessage(request),
    rest: () => undefined,
    stop: () => worker.terminate(),
  };
  worker.onmessage = ({ data }: MessageEvent<Reply>) => thread.listener?.(data);
  worker.onerror = ({ message }) => {
    const reason = message ?? "A content security policy must allow worker-src blob:.";
    const error = new Error(`The worker of detectAsync failed. ${reason}`);
    thread.listener?.({ type: "fault", error });
  };
  return thread;
}

export function startThread(script: string): Thread {
  const node = builtin("node:worker_threads");
  // The program's own flags, such as --input-type=module, would change how the script is read.
  if (node) return nodeThread(new node.Worker(script, { eval: true, execArgv: [] }));
  if (typeof Worker === "function") return browserThread(script);
  throw new Error("detectAsync needs Node 20.19 or web workers. Use detect here.");
}

export function coreCount(): number {
  return (
    builtin("node:os")?.availableParallelism() ?? globalThis.navigator?.hardwareConcurrency ?? 2
  );
}
