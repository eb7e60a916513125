import { startsWith } from "../source/pieces.js";

const [SCHEMA, DICTIONARY_BATCH, RECORD_BATCH] = [1, 2, 3];
const UNION = 14;

/** Walks FlatBuffers tables. Fields go by their number in Arrow's Schema.fbs, Message.fbs and File.fbs. */
class Walker {
  readonly view: DataView;
  /** Lists may share entries, so all of them together must fit in the file. */
  private entriesLeft: number;

  constructor(bytes: Uint8Array) {
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    this.entriesLeft = bytes.length;
  }

  int(at: number): number {
    return this.view.getInt32(at, true);
  }

  long(at: number | undefined): number {
    return at === undefined ? 0 : Number(this.view.getBigInt64(at, true));
  }

  /** Where a field lies, of the table that `pointer` points to. */
  field(pointer: number | undefined, number: number): number | undefined {
    if (pointer === undefined) return undefined;
    const table = pointer + this.int(pointer);
    const layout = table - this.int(table);
    const slot = 4 + 2 * number;
    const offset =
      slot < this.view.getInt16(layout, true) ? this.view.getInt16(layout + slot, true) : 0;
    return offset === 0 ? undefined : table + offset;
  }

  /** Where each entry of a list lies. */
  list(table: number | undefined, number: number, stride: number): number[] {
    const pointer = this.field(table, number);
    if (pointer === undefined) return [];
    const start = pointer + this.int(pointer);
    const count = this.spend(this.int(start));
    return Array.from({ length: count }, (_, i) => start + 4 + i * stride);
  }

  spend(count: number): number {
    if (count < 0 || (this.entriesLeft -= count) < 0)
      throw new Error("a list is longer than the file");
    return count;
  }

  byte(at: number | undefined): number {
    return at === undefined ? 0 : this.view.getUint8(at);
  }
}

function checkFields(walker: Walker, fields: readonly number[]): void {
  for (const field of fields) {
    if (walker.byte(walker.field(field, 2)) === UNION) walker.list(walker.field(field, 3), 1, 4);
    walker.list(field, 6, 4);
    checkFields(walker, walker.list(field, 5, 4));
  }
}

function checkSchema(walker: Walker, schema: number | undefined): void {
  checkFields(walker, walker.list(schema, 1, 4));
  walker.list(schema, 2, 4);
}

/** Returns where the next message starts, or undefined at the end of a stream. */
function checkMessage(walker: Walker, start: number): number | undefined {
  const root = start + (walker.int(start) === -1 ? 8 : 4);
  const length = walker.int(root - 4);
  if (length === 0) return undefined;
  const [type, header] = [walker.byte(walker.field(root, 1)), walker.field(root, 2)];
  const bodyLength = walker.long(walker.field(root, 3));
  if (length < 0 || bodyLength < 0) throw new Error("a message has a negative length");
  if (type === SCHEMA) checkSchema(walker, header);
  const batch =
    type === DICTIONARY_BATCH
      ? walker.field(header, 1)
      : type === RECORD_BATCH
        ? header
        : undefined;
  walker.list(root, 4, 4);
  walker.list(batch, 1, 16);
  for (const at of walker.list(batch, 2, 16)) {
    if (walker.long(at) + walker.long(at + 8) > bodyLength)
      throw new Error("a buffer lies outside its batch");
  }
  for (const at of walker.list(batch, 4, 8)) walker.spend(walker.long(at));
  return root + length + bodyLength;
}

/** The library believes every count in a file, so one damaged byte could make it fill the memory. */
export function checkArrowCounts(bytes: Uint8Array): void {
  const walker = new Walker(bytes);
  if (!startsWith(bytes, "ARROW1")) {
    for (let at: number | undefined = 0; at !== undefined && at < bytes.length;)
      at = checkMessage(walker, at);
    return;
  }
  if (!startsWith(bytes.subarray(-6), "ARROW1")) throw new Error("its end is missing");
  const footer = bytes.length - 10 - walker.int(bytes.length - 10);
  checkSchema(walker, walker.field(footer, 1));
  walker.list(footer, 4, 4);
  for (const block of [2, 3].flatMap((number) => walker.list(footer, number, 24)))
    checkMessage(walker, walker.long(block));
}
