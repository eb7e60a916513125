/** The part of node:worker_threads that is used here. This package has no types of Node. */
interface WorkerThreads {
  readonly parentPort: MessagePort;
  readonly Worker: new (script: string, settings: object) => NodeWorker;
}

export interface NodeWorker {
  postMessage(message: unknown): void;
  on(event: string, listener: (value: never) => void): void;
  ref(): void;
  unref(): void;
  terminate(): Promise<unknown>;
}

interface Builtins {
  "node:worker_threads": WorkerThreads;
  "node:os": { availableParallelism(): number };
}

interface Host {
  readonly process?: { getBuiltinModule?(name: string): unknown };
}

/** One of Node's modules, or undefined in a browser. An import would stop a browser's bundler. */
export function builtin<Name extends keyof Builtins>(name: Name): Builtins[Name] | undefined {
  return (globalThis as Host).process?.getBuiltinModule?.(name) as Builtins[Name] | undefined;
}
