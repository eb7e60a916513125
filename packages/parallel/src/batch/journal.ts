import { appendFileSync, closeSync, ftruncateSync, openSync, readSync } from "node:fs";
import { invalidInput } from "@breakline/core";

const KEY_LENGTH = 32;
const NEWLINE = 10;

/**
 * Results as they finish, one line each: a job's key, a tab and the JSON. Only their places are
 * held in memory. A last line that an interruption cut short is dropped.
 */
export class Journal {
  private readonly descriptor: number;
  private readonly places = new Map<string, readonly [offset: number, length: number]>();
  private size = 0;

  constructor(file: string) {
    this.descriptor = openSync(file, "a+");
    const piece = Buffer.allocUnsafe(2 ** 20);
    for (
      let offset = 0, count;
      (count = readSync(this.descriptor, piece, 0, piece.length, offset));
      offset += count
    ) {
      const filled = piece.subarray(0, count);
      for (let at = filled.indexOf(NEWLINE); at >= 0; at = filled.indexOf(NEWLINE, at + 1)) {
        this.index(this.text(this.size, KEY_LENGTH), offset + at + 1 - this.size);
      }
    }
    ftruncateSync(this.descriptor, this.size);
  }

  append(key: string, json: string): void {
    const line = Buffer.from(`${key}\t${json}\n`);
    appendFileSync(this.descriptor, line);
    this.index(key, line.length);
  }

  read(key: string): string | undefined {
    const place = this.places.get(key);
    if (!place) return undefined;
    const line = this.text(...place);
    if (line.startsWith(key)) return line.slice(KEY_LENGTH + 1, -1);
    throw invalidInput(
      "Another run is writing to the same `out`. Stop one, and run the other again.",
    );
  }

  close(): void {
    closeSync(this.descriptor);
  }

  private index(key: string, length: number): void {
    this.places.set(key, [this.size, length]);
    this.size += length;
  }

  private text(offset: number, length: number): string {
    const bytes = Buffer.allocUnsafe(length);
    return bytes.toString("utf8", 0, readSync(this.descriptor, bytes, 0, length, offset));
  }
}
