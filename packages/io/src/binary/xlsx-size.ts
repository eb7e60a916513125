import { invalidInput } from "@breakline/core";
import { Unzip, UnzipInflate } from "fflate";
import { enforceLimit, enforcePacking } from "../limits.js";

const STEP_BYTES = 16_384;
/** A cell with content, and so not one that only carries a style. */
const FILLED_CELL = /<(?:\w+:)?c(?: [^<>]{0,99}?)? r="([A-Z]{1,3})(\d+)"[^<>/]{0,99}>/g;

function columnNumber(letters: string): number {
  return [...letters].reduce((number, letter) => number * 26 + letter.charCodeAt(0) - 64, 0);
}

/**
 * Unpacks a workbook without keeping it, since the sizes that a zip file declares may be false, and
 * one far cell would make the reader allocate the whole rectangle up to it.
 */
export function checkWorkbookSize(bytes: Uint8Array): void {
  let unpacked = 0;
  let area = 0;
  let isWorkbook = false;
  let failure: Error | undefined;
  const unzip = new Unzip((entry) => {
    isWorkbook ||= entry.name.endsWith("workbook.xml");
    let [tail, width, height] = ["", 0, 0];
    entry.ondata = (error, data) => {
      if (error) return void (failure ??= error);
      unpacked += data.length;
      if (!entry.name.includes("worksheets/")) return;
      const text = tail + Buffer.from(data.buffer, data.byteOffset, data.length).toString("latin1");
      for (const [, letters, row] of text.matchAll(FILLED_CELL)) {
        width = Math.max(width, columnNumber(letters));
        height = Math.max(height, Number(row));
      }
      tail = text.slice(-256);
      area = Math.max(area, width * height);
    };
    entry.start();
  });
  unzip.register(UnzipInflate);
  for (let at = 0; at < bytes.length; at += STEP_BYTES) {
    unzip.push(bytes.subarray(at, at + STEP_BYTES), at + STEP_BYTES >= bytes.length);
    if (failure) throw failure;
    enforceLimit("wholeFileBytes", unpacked, "The unpacked workbook");
    enforcePacking(unpacked, at + STEP_BYTES);
    enforceLimit("sheetCells", area, "A worksheet");
  }
  if (!isWorkbook)
    throw invalidInput(
      "The input is a zip file but no xlsx workbook. Unpack it, or save it as xlsx or CSV.",
    );
}
