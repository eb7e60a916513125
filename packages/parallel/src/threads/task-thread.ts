import { workerData, type MessagePort } from "node:worker_threads";
import { loadLibrary } from "../library.js";
import { CANCELLED, NEXT, REPLIES, type Reply, type SharedJob } from "./shared-job.js";

const { port, modules } = workerData as { port: MessagePort; modules: string[] };
const tasks = (await loadLibrary(modules)).detectors.flatMap((detector) => detector.tasks ?? []);

port.on("message", ({ serial, taskId, input, seeds, control }: SharedJob) => {
  const task = tasks.find(({ id }) => id === taskId);
  if (!task) return;
  function progress(): void {
    if (Atomics.load(control, CANCELLED)) throw new Error("The job was cancelled.");
  }
  for (let index; (index = Atomics.add(control, NEXT, 1)) < seeds.length;) {
    try {
      const output = task.run(input, { index, seed: seeds[index], progress });
      port.postMessage({ serial, index, output } satisfies Reply);
    } catch {
      port.postMessage({ serial, index, failed: true } satisfies Reply);
    }
    Atomics.add(control, REPLIES, 1);
    Atomics.notify(control, REPLIES);
  }
});
