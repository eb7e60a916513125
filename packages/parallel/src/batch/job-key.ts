import { createHash } from "node:crypto";
import type { Series } from "@breakline/core";

/** 32 hexadecimal digits that change with anything that could change the result. */
export function jobKey(name: string, series: Series | undefined, options: object): string {
  const hash = createHash("sha256");
  const outline = JSON.stringify([name, series, options], (_, value: unknown) => {
    if (!ArrayBuffer.isView(value)) return value;
    hash.update(new Uint8Array(value.buffer, value.byteOffset, value.byteLength));
    return value.byteLength;
  });
  return hash.update(outline).digest("hex").slice(0, 32);
}
