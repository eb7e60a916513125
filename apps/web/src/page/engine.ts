import type { Reply, Request } from "../messages.js";

const FINAL_REPLIES: readonly Reply["type"][] = ["answer", "download", "error"];

/** The worker, which does one request at a time. A run cannot be interrupted, so to cancel is to end the worker. */
export class Engine {
  private readonly url: string;
  private worker?: Worker;
  private isBusy = false;

  constructor(script: string) {
    this.url = URL.createObjectURL(new Blob([script], { type: "text/javascript" }));
  }

  /** Cancels the request before, if that is still under way. */
  send(request: Request, onReply: (reply: Reply) => void): void {
    this.cancel();
    this.isBusy = true;
    const worker = (this.worker ??= new Worker(this.url));
    worker.onmessage = ({ data }: MessageEvent<Reply>) => {
      this.isBusy = !FINAL_REPLIES.includes(data.type);
      onReply(data);
    };
    worker.onerror = ({ message }) => {
      this.cancel();
      onReply({
        type: "error",
        message: `The work stopped: ${message || "the browser may be out of memory"}.`,
      });
    };
    worker.postMessage(request);
  }

  cancel(): void {
    if (!this.isBusy || !this.worker) return;
    this.worker.onmessage = null;
    this.worker.terminate();
    this.worker = undefined;
    this.isBusy = false;
  }
}
