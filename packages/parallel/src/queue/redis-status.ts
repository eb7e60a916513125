import type { Redis } from "ioredis";

export interface RedisMemory {
  readonly usedBytes: number;
  /** Infinity where there is no maxmemory. */
  readonly mostBytes: number;
  /** The eviction policy, unless it is noeviction. */
  readonly eviction?: string;
}

export async function readMemory(redis: Redis): Promise<RedisMemory> {
  const info = await redis.info("memory");
  const field = (name: string): string | undefined =>
    new RegExp(`^${name}:(\\S+)`, "m").exec(info)?.[1];
  const policy = field("maxmemory_policy");
  return {
    usedBytes: Number(field("used_memory") ?? 0) - Number(field("mem_not_counted_for_evict") ?? 0),
    mostBytes: Number(field("maxmemory")) || Infinity,
    eviction: policy === "noeviction" ? undefined : policy,
  };
}

export function evictionNotice(address: string, policy: string): string {
  return `Redis at ${address} has the eviction policy ${policy}, so it can lose jobs when it is full. Set its maxmemory-policy to noeviction.`;
}

export function isOutOfMemory(error: unknown): boolean {
  return error instanceof Error && /\bOOM\b/.test(error.message);
}
