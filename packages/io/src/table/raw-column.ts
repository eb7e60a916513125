import type { Cell } from "../cells/kind.js";
import { isMissingText } from "../cells/missing.js";
import { mayGroupThousands, plainNumber } from "../cells/number.js";

const BLOCK_ROWS = 1024;
const SEPARATOR = "\0";
const encoder = /* @__PURE__ */ new TextEncoder();
const decoder = /* @__PURE__ */ new TextDecoder("utf-8", { ignoreBOM: true });

/** Consecutive cells. Where `texts` is absent or has "", `numbers` has the cell, NaN if missing. */
interface Block {
  readonly numbers: Float64Array;
  /** Joined and off the heap: millions of small strings would fill it, and slow its collector. */
  readonly texts?: Uint8Array;
}

/** Whether numbers are beyond 2^53, and so close together that rounding blurs their differences. */
export function losesSteps(numbers: Float64Array): boolean {
  const first = numbers.find((number) => !Number.isNaN(number)) ?? 0;
  const size = Math.abs(first);
  return size > 2 ** 53 && numbers.every((number) => !(Math.abs(number - first) > size / 2 ** 36));
}

/** A column's cells before their meaning is known. Text is kept only where it may be needed. */
export class RawColumn {
  name: string;
  /** Whether the name was made up, because the file gives none. */
  isUnnamed = false;
  /** Whether the format says that it labels the rows, as the index of pandas does. */
  isIndex = false;
  /** Whether the format says that it holds times of day, not durations. */
  isTimeOfDay = false;
  /** The first plain number that can only have a decimal point. */
  pointProof: { readonly row: number; readonly text: string } | undefined;
  private readonly blocks: Block[] = [];
  private readonly missingWords: readonly string[];
  private pending: Cell[] = [];
  private sampled: Cell[] | undefined;

  constructor(name: string, missingWords: readonly string[] = []) {
    this.name = name;
    this.missingWords = missingWords;
  }

  push(cell: Cell): void {
    if (this.pending.push(cell) === BLOCK_ROWS) this.seal();
  }

  /** An empty column of the same name, for the rows that follow. */
  next(): RawColumn {
    const { name, missingWords, isUnnamed, isIndex } = this;
    return Object.assign(new RawColumn(name, missingWords), { isUnnamed, isIndex });
  }

  /** Visits every row, with the trimmed text, or with "" and the number (NaN if missing). */
  forEach(visit: (text: string, number: number, row: number) => void): void {
    this.seal();
    let row = 0;
    for (const { numbers, texts } of this.blocks) {
      const cells = texts && decoder.decode(texts).split(SEPARATOR);
      for (let i = 0; i < numbers.length; i++) visit(cells ? cells[i] : "", numbers[i], row++);
    }
  }

  /** Every row's plain number, or NaN. */
  numbers(rows: number): Float64Array {
    this.seal();
    const all = new Float64Array(rows);
    this.blocks.reduce((row, { numbers }) => (all.set(numbers, row), row + numbers.length), 0);
    return all;
  }

  /** Up to `count` cells that are present, from the start, the middle and the end. */
  sample(count: number): Cell[] {
    this.seal();
    const step = Math.ceil(this.blocks.length / 4);
    const present = (this.sampled ??= this.blocks
      .filter((_, position) => position % step === 0)
      .flatMap(({ numbers, texts }) => {
        const cells = texts && decoder.decode(texts).split(SEPARATOR);
        return Array.from(numbers, (number, i) => cells?.[i] || number);
      })
      .filter((cell) => !Number.isNaN(cell)));
    const stride = Math.ceil(present.length / count);
    return present.filter((_, position) => position % stride === 0);
  }

  /** Whether every cell is a plain number or missing, so that there is nothing to interpret. */
  isPlain(): boolean {
    this.seal();
    return this.blocks.every(({ texts }) => texts === undefined);
  }

  isEmpty(): boolean {
    return this.isPlain() && this.blocks.every(({ numbers }) => numbers.every(Number.isNaN));
  }

  private seal(): void {
    const cells = this.pending;
    if (cells.length === 0) return;
    this.pending = [];
    this.sampled = undefined;
    const numbers = new Float64Array(cells.length).fill(NaN);
    const firstRow = this.blocks.length * BLOCK_ROWS;
    const isSettled = this.pointProof !== undefined && this.missingWords.length === 0;
    let hasWords = false;
    let hasOpenPoints = false;
    for (let i = 0; i < cells.length; i++) {
      const cell = cells[i];
      // The usual cell: a plain number, in a column whose decimal mark is known.
      if (isSettled && typeof cell === "string" && !Number.isNaN((numbers[i] = plainNumber(cell))))
        continue;
      cells[i] = "";
      if (typeof cell === "number") numbers[i] = cell;
      const text = typeof cell === "number" ? "" : cell.trim();
      if (this.missingWords.length > 0 && this.missingWords.includes(text || String(cell))) {
        numbers[i] = NaN;
        continue;
      }
      if (text === "") continue;
      numbers[i] = plainNumber(text);
      if (Number.isNaN(numbers[i])) {
        if (isMissingText(text)) continue;
        hasWords = true;
      } else if (!this.pointProof && text.includes(".")) {
        hasOpenPoints = true;
        if (!mayGroupThousands(text)) this.pointProof = { row: firstRow + i, text };
      }
      cells[i] = text;
    }
    const keepsText = hasWords || (hasOpenPoints && !this.pointProof) || losesSteps(numbers);
    this.blocks.push(
      keepsText ? { numbers, texts: encoder.encode(cells.join(SEPARATOR)) } : { numbers },
    );
  }
}
