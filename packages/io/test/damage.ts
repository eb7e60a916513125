import { readdirSync, readFileSync } from "node:fs";
import { isBreaklineError } from "@breakline/core";
import fc from "fast-check";
import { unzipSync, zipSync } from "fflate";
import { readSeries, streamRows } from "../src/index.js";

export const SAMPLES = ["exports", "written"].flatMap((folder) => {
  const url = new URL(`fixtures/${folder}/`, import.meta.url);
  return readdirSync(url).map((name) => ({ name, bytes: readFileSync(new URL(name, url)) }));
});

const TOKENS = [
  ...',;\t\n"[]{}<>:-#\0\xff',
  "\n\n",
  "null",
  "[]",
  "{}",
  "1e999",
  "9".repeat(12),
  "2020",
  " ms",
  "\xff\xff\xff\x7f",
];

/** Each takes out `cut` bytes at a share of the length, and puts others in, or over what follows. */
export const edits = fc.array(
  fc.record({
    at: fc.nat(99_999).map((share) => share / 1e5),
    cut: fc.constantFrom("over", "over", 0, 1, 20, 1e6),
    put: fc.oneof(
      fc.constantFrom(...TOKENS).map((token) => Buffer.from(token, "latin1")),
      fc.uint8Array({ maxLength: 2 }),
    ),
  }),
  { minLength: 1, maxLength: 4 },
);

function edited(bytes, list) {
  return list.reduce((before, { at, cut, put }) => {
    const start = Math.floor(at * before.length);
    const end = start + (cut === "over" ? put.length : cut);
    return Buffer.concat([before.subarray(0, start), put, before.subarray(end)]);
  }, bytes);
}

/** A zip's sums would catch most damage, so mostly one of its files is damaged, and packed again. */
export function damage(bytes, list, part) {
  if (bytes[0] !== 0x50 || bytes[1] !== 0x4b || part % 4 === 0) return edited(bytes, list);
  const files = unzipSync(bytes);
  const names = Object.keys(files).filter((name) => !/theme|docProps|Content_Types/.test(name));
  const name = names[(part >> 2) % names.length];
  return zipSync({ ...files, [name]: edited(files[name], list) }, { level: 0 });
}

/** "read", or the code of the error. Anything else is thrown. */
export async function outcomeOf(bytes, isStream) {
  try {
    if (isStream) {
      for await (const rows of streamRows(bytes)) Array.from(rows);
      return "read";
    }
    const { rows, columns, textColumns, time } = await readSeries(bytes);
    const lists = [...columns, ...textColumns]
      .map(({ values }) => values)
      .concat([time?.values, time?.labels]);
    if (lists.some((list) => list && list.length !== rows))
      throw new Error("The columns differ in length.");
    return "read";
  } catch (error) {
    if (isBreaklineError(error)) return error.code;
    throw error;
  }
}
