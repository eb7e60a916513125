import { invalidInput, invalidOption } from "@breakline/core";
import { showValue } from "@breakline/core/internal";
import type { ReadSettings } from "../options.js";
import type { Inflate } from "../source/gunzip.js";
import type { Pieces } from "../source/pieces.js";
import type { Table } from "../table/table.js";
import { readWorkbook } from "../xlsx/workbook.js";
import { readNpz } from "./numpy.js";
import { zipEntries, type ZipEntry } from "./zip.js";

/** What a container needs to read the files in it. */
export interface Unpacking {
  readonly inflate: Inflate;
  /** Absent inside a zip, where a further one can only be a workbook or an npz. */
  readonly readInner?: (pieces: Pieces) => Promise<Table>;
}

const LITTER = /\/$|(^|\/)(\.|__MACOSX\/|_SUCCESS$|Thumbs\.db$)/;
/** What downloads carry beside their table. */
const NOTES =
  /(^|[/_. -])(read_?me|licen[cs]e|metadata|codebook|datapackage|notes?|citation)([_. -][^/]*)?$|\.(pdf|html?|md|docx?|png|jpe?g|xml)$/i;
const PACKED_AGAIN = /\.(gz|zip|xlsx|npz)$/i;
/** What is packed already shrinks little more, unless it was made to unpack without end. */
const MOST_REPACKING_RATIO = 20;

function chooseEntry(files: readonly ZipEntry[], given: string | undefined): ZipEntry {
  const tables = files.filter(({ name }) => !NOTES.test(name));
  const named = files.find(({ name }) => `/${name}`.endsWith(`/${given}`));
  // With one table, `sheet` may be meant for the workbook that it is.
  if (named ?? (tables.length === 1 || files.length === 1)) return named ?? tables[0] ?? files[0];
  if (tables.length === 0) throw invalidInput("The input is a zip file that holds no table.");
  const names = tables
    .slice(0, 20)
    .map(({ name }) => JSON.stringify(name))
    .join(", ");
  if (given !== undefined) throw invalidOption("sheet", given, `one of ${names}`);
  throw invalidInput(
    `The zip holds several files (${names}). Choose one with \`sheet\`, or unpack it and use batch.`,
  );
}

/** Reads a workbook, an npz, or a zip with one table in it. */
export async function readArchive(
  bytes: Uint8Array,
  settings: ReadSettings,
  { inflate, readInner }: Unpacking,
): Promise<Table> {
  const files = zipEntries(bytes, inflate).filter(({ name }) => !LITTER.test(name));
  const has = (pattern: RegExp): boolean => files.some(({ name }) => pattern.test(name));
  if (has(/(^|\/)workbook\d*\.xml$/i)) return readWorkbook(files, settings);
  if (has(/^(content\.xml|xl\/workbook\.bin|Index\/Document\.iwa)$/))
    throw invalidInput("The input is an ods, xlsb or Numbers file. Save it as xlsx or CSV.");
  if (files.length > 0 && files.every(({ name }) => name.endsWith(".npy")))
    return readNpz(files, settings);
  if (!readInner) throw invalidInput("The input is a zip file inside another. Unpack it first.");
  const { name, size, packedSize, open } = chooseEntry(files, settings.sheet);
  if (PACKED_AGAIN.test(name) && size > MOST_REPACKING_RATIO * packedSize)
    throw invalidInput(`${showValue(name)} is packed twice over. Unpack it first.`);
  return readInner(open());
}
