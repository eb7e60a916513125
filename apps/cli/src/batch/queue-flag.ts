import { option } from "@breakline/core";
import type { QueueSettings } from "@breakline/parallel/queue";
import { printable } from "../output/style.js";
import type { Session } from "../session.js";

export const queueOption = option.text({
  description:
    "The Redis that holds the queue, as redis://host:port. REDIS_PASSWORD may give its password.",
});

export function queueSettings(url: string, { terminal }: Session): QueueSettings {
  return { url, onNotice: (message) => terminal.err.write(`${printable(message)}\n`) };
}
