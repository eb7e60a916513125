import { readFileSync, statSync } from "node:fs";
import { open } from "node:fs/promises";
import { invalidInput } from "@breakline/core";
import { enforceLimit } from "../limits.js";
import type { Pieces } from "../source/pieces.js";

const READ_BYTES = 262_144;

const REASONS: Record<string, string> = {
  ENOENT: "there is no such file or folder",
  ENOTDIR: "there is no such folder",
  EISDIR: "it is a folder",
  EACCES: "permission is denied",
  EPERM: "permission is denied",
  EROFS: "the file system is read-only",
  ENOSPC: "the disk is full",
  EDQUOT: "the disk quota is used up",
  EFBIG: "the file would pass the limit on file sizes",
  ENAMETOOLONG: "the name is too long",
  ELOOP: "its links form a loop",
};

/** Why the file system refused, in words; undefined for a failure that the user cannot mend. */
export function fileErrorReason(error: unknown): string | undefined {
  return REASONS[(error as NodeJS.ErrnoException | undefined)?.code ?? ""];
}

/** A failure of the file system that the user can mend becomes bad input; others stay as they are. */
export function fileError(error: unknown, action: "read" | "write", path: string | URL): unknown {
  const reason = fileErrorReason(error);
  return reason ? invalidInput(`Cannot ${action} ${JSON.stringify(path)}: ${reason}.`) : error;
}

export async function* filePieces(path: string | URL): Pieces {
  try {
    const status = statSync(path);
    // Among thousands of small files, waiting for each call would take longer than reading them.
    if (status.isFile() && status.size > 0 && status.size <= READ_BYTES) {
      yield readFileSync(path);
      return;
    }
    enforceLimit("bytes", status.size, "The file");
    const file = await open(path);
    try {
      for (;;) {
        const { buffer, bytesRead } = await file.read(Buffer.allocUnsafe(READ_BYTES));
        if (bytesRead === 0) return;
        yield buffer.subarray(0, bytesRead);
      }
    } finally {
      await file.close();
    }
  } catch (error) {
    throw fileError(error, "read", path);
  }
}
