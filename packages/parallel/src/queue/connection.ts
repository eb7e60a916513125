import { BreaklineError } from "@breakline/core";
import { Redis } from "ioredis";

export const QUEUE_NAME = "breakline";

const FIRST_CONTACT_MILLISECONDS = 4000;
const RETRY_MILLISECONDS = 250;

export interface Connection {
  readonly redis: Redis;
  /** The address without any credentials: the only form that may be shown. */
  readonly address: string;
  /** An error's message, without the password. */
  readonly describe: (error: unknown) => string;
}

function queueError(message: string): BreaklineError {
  return new BreaklineError("invalid-option", message, { option: "queue" });
}

function parseAddress(text: string): { url: URL; username: string; password: string } {
  try {
    const url = new URL(text);
    const [username, password] = [url.username, url.password].map(decodeURIComponent);
    const isPlain = /^rediss?:$/.test(url.protocol) && /^\/?\d*$/.test(url.pathname);
    if (isPlain && url.hostname && !url.search && !url.hash) return { url, username, password };
  } catch {
    // The parser's own message would quote the password.
  }
  throw queueError(
    "`queue` must be an address of the form redis://[[user]:password@]host[:port][/database], with any special character of the password percent-encoded.",
  );
}

/** Fails within seconds if Redis does not answer. Once connected, it reconnects for as long as it takes. */
export async function connect(text: string): Promise<Connection> {
  const { url, username, password: given } = parseAddress(text);
  const password = given || process.env.REDIS_PASSWORD || undefined;
  const port = Number(url.port || 6379);
  const address = `${url.protocol}//${url.hostname}:${port}`;
  function describe(error: unknown): string {
    const { message, code } = error as NodeJS.ErrnoException;
    const reason = message || code || String(error);
    return password ? reason.replaceAll(password, "***") : reason;
  }

  const redis = new Redis({
    host: url.hostname.replace(/^\[|\]$/g, ""),
    port,
    username: username || undefined,
    password,
    db: Number(url.pathname.slice(1)),
    tls: url.protocol === "rediss:" ? {} : undefined,
    maxRetriesPerRequest: null,
    retryStrategy: () => RETRY_MILLISECONDS,
    disconnectTimeout: 0,
  });
  let timer: NodeJS.Timeout | undefined;
  try {
    await new Promise((resolve, reject) => {
      redis.once("ready", resolve).on("error", reject);
      timer = setTimeout(() => reject(new Error("it does not answer")), FIRST_CONTACT_MILLISECONDS);
    });
    return { redis, address, describe };
  } catch (error) {
    redis.disconnect();
    throw queueError(
      `Cannot use Redis at ${address} (${describe(error)}). Check \`queue\`, and that redis-server is running there.`,
    );
  } finally {
    clearTimeout(timer);
  }
}
