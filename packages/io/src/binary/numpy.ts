import { invalidInput, invalidOption } from "@breakline/core";
import { showValue } from "@breakline/core/internal";
import { enforceLimit } from "../limits.js";
import type { ReadSettings } from "../options.js";
import { wholeOf } from "../source/pieces.js";
import { rawColumns, type Table } from "../table/table.js";
import { checkTableSize, typedTable } from "./pandas.js";
import { reading } from "./reading.js";
import { appendTyped, UNIT_DIGITS, type Meaning } from "./typed-cells.js";
import type { ZipEntry } from "./zip.js";

/** One of NumPy's types, such as "<f8". */
interface ValueType {
  readonly size: number;
  readonly read: (view: DataView, at: number) => unknown;
  readonly meaning?: Meaning;
}

interface ArrayColumn {
  /** "" where the array has no fields. */
  readonly name: string;
  readonly values: () => unknown[];
  readonly meaning?: Meaning;
}

interface NumpyArray {
  readonly rows: number;
  readonly columns: readonly ArrayColumn[];
}

type Getter = (view: DataView, at: number, isLittle: boolean) => unknown;

function halfFloat(bits: number): number {
  const [sign, exponent, fraction] = [bits >> 15 ? -1 : 1, (bits >> 10) & 31, (bits & 1023) / 1024];
  if (exponent === 31) return fraction ? NaN : sign * Infinity;
  return sign * (exponent ? 2 ** (exponent - 15) * (1 + fraction) : 2 ** -14 * fraction);
}

const GETTERS: Readonly<Record<string, Getter | undefined>> = {
  b1: (view, at) => view.getUint8(at),
  i1: (view, at) => view.getInt8(at),
  u1: (view, at) => view.getUint8(at),
  i2: (view, at, isLittle) => view.getInt16(at, isLittle),
  u2: (view, at, isLittle) => view.getUint16(at, isLittle),
  i4: (view, at, isLittle) => view.getInt32(at, isLittle),
  u4: (view, at, isLittle) => view.getUint32(at, isLittle),
  i8: (view, at, isLittle) => view.getBigInt64(at, isLittle),
  u8: (view, at, isLittle) => view.getBigUint64(at, isLittle),
  f2: (view, at, isLittle) => halfFloat(view.getUint16(at, isLittle)),
  f4: (view, at, isLittle) => view.getFloat32(at, isLittle),
  f8: (view, at, isLittle) => view.getFloat64(at, isLittle),
};

function timeMeaning(letter: string, unit: string): Meaning | undefined {
  const digits = UNIT_DIGITS[unit] as number | undefined;
  if (digits !== undefined) return { kind: letter === "M" ? "timestamp" : "duration", digits };
  // Other durations stay counts of their unit.
  if (letter === "m") return { kind: "duration", digits: 0 };
  return { kind: "period", frequency: { m: "min", W: "weeks" }[unit] ?? unit };
}

function valueType(description: string): ValueType {
  const [, order, letter, digits, unit = ""] =
    /^([<>|=]?)(\w)(\d*)(?:\[(\w+)\])?$/.exec(description) ?? [];
  const [size, isLittle] = [Number(digits), order !== ">"];
  if (letter === "U" || letter === "S") {
    enforceLimit("cellCharacters", size);
    const width = letter === "U" ? 4 : 1;
    const read = (view: DataView, at: number): string =>
      Array.from({ length: size }, (_, i) =>
        String.fromCodePoint(
          width === 4 ? view.getUint32(at + 4 * i, isLittle) : view.getUint8(at + i),
        ),
      ).join("");
    return { size: size * width, read };
  }
  const isTime = letter === "M" || letter === "m";
  const get = GETTERS[`${isTime ? "i" : letter}${size}`];
  if (!get) {
    const what = letter === "O" ? "Python objects" : `values of the type ${showValue(description)}`;
    throw invalidInput(`The NumPy array holds ${what}. Save it again after astype(float).`);
  }
  const meaning = isTime ? timeMeaning(letter, unit) : undefined;
  return { size, read: (view, at) => get(view, at, isLittle), meaning };
}

/** The fields of the header's "descr", which has one with no name for a plain array. */
function fieldsOf(header: string): { name: string; type: ValueType }[] {
  const plain = /'descr':\s*'([^']*)'/.exec(header);
  if (plain) return [{ name: "", type: valueType(plain[1]) }];
  const list = /'descr':\s*\[(.*)\],\s*'/s.exec(header)?.[1] ?? "?";
  const pattern = /\((?:'([^']*)'|"([^"]*)"),\s*'([^']*)'\),?\s*/gy;
  const fields = [...list.matchAll(pattern)];
  if (fields.map(([field]) => field).join("") !== list)
    throw invalidInput("The NumPy array has nested fields. Save it as a plain table.");
  return fields.map(([, name, quoted, type]) => ({
    name: name ?? quoted,
    // Padding between aligned fields.
    type: /^\|V\d+$/.test(type)
      ? { size: Number(type.slice(2)), read: () => null }
      : valueType(type),
  }));
}

/** Reads the format of NumPy's "A simple file format for NumPy arrays". */
function parseArray(bytes: Uint8Array): NumpyArray {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const headerStart = bytes[6] === 1 ? 10 : 12;
  const start = headerStart + (bytes[6] === 1 ? view.getUint16(8, true) : view.getUint32(8, true));
  enforceLimit("cellCharacters", start, "The header");
  const header = new TextDecoder().decode(bytes.subarray(headerStart, start));
  const lengths = /'shape':\s*\(([\d\sL,]*)\)/.exec(header)?.[1];
  if (lengths === undefined) throw new Error("it states no shape");
  const shape = (lengths.match(/\d+/g) ?? []).map(Number);
  const [rows = 1, width = 1, ...more] = shape.filter((length) => length !== 1);
  const fields = fieldsOf(header);
  if (more.length > 0 || (width > 1 && fields.length > 1)) {
    throw invalidInput(
      `The NumPy array has the shape (${shape.join(", ")}). Reshape it to rows and columns.`,
    );
  }
  checkTableSize(rows, width * fields.length);
  const itemSize = fields.reduce((size, { type }) => size + type.size, 0);
  if (!(itemSize > 0 && start + rows * width * itemSize <= bytes.length))
    throw new Error("it is shorter than its shape");

  const isByColumn = /'fortran_order':\s*True/.test(header);
  let offset = start;
  const columns = fields.flatMap(({ name, type: { size, read, meaning } }) => {
    const first = (offset += size) - size;
    return Array.from({ length: name === "" && fields.length > 1 ? 0 : width }, (_, j) => {
      const itemOf = (row: number): number => (isByColumn ? j * rows + row : row * width + j);
      const values = (): unknown[] =>
        Array.from({ length: rows }, (_, row) => read(view, first + itemOf(row) * itemSize));
      return { name, values, meaning };
    });
  });
  return { rows, columns };
}

function tableOf({ rows, columns: given }: NumpyArray, settings: ReadSettings): Table {
  checkTableSize(rows, given.length);
  const names = given.map(({ name }) => name);
  const columns = rawColumns(names, names.length, settings);
  given.forEach(({ values, meaning }, j) => appendTyped(columns[j], values(), meaning));
  return typedTable(columns, rows, settings);
}

export function readNpy(bytes: Uint8Array, settings: ReadSettings): Promise<Table> {
  return reading("NumPy", () => tableOf(parseArray(bytes), settings));
}

/** Arrays of one length are the columns of one table. Single values beside them are passed over. */
export function readNpz(entries: readonly ZipEntry[], settings: ReadSettings): Promise<Table> {
  return reading("NumPy", async () => {
    const nameOf = ({ name }: ZipEntry): string => name.replace(/\.npy$/, "");
    const { sheet } = settings;
    const chosen = entries.filter(
      (entry) => sheet === undefined || sheet.split(",").includes(nameOf(entry)),
    );
    if (chosen.length === 0)
      throw invalidOption("sheet", sheet, `one of ${entries.map(nameOf).join(", ")}`);
    enforceLimit(
      "wholeFileBytes",
      chosen.reduce((total, { size }) => total + size, 0),
      "The unpacked input",
    );
    const all: (NumpyArray & { name: string })[] = [];
    for (const entry of chosen)
      all.push({ ...parseArray(await wholeOf(entry.open())), name: nameOf(entry) });
    const arrays = all.some(({ rows }) => rows > 1)
      ? all.filter(({ rows }) => rows > 1)
      : all.slice(0, 1);
    if (arrays.some(({ rows }) => rows !== arrays[0].rows)) {
      const list = arrays.slice(0, 20).map(({ name, rows }) => `${showValue(name)} has ${rows}`);
      throw invalidInput(
        `The arrays differ in their rows: ${list.join(", ")}. Choose with \`sheet\`.`,
      );
    }
    const columns = arrays.flatMap(({ name, columns: own }) =>
      own.map((column, j) => ({
        ...column,
        name: column.name || (own.length > 1 ? `${name}.${j + 1}` : name),
      })),
    );
    return tableOf({ rows: arrays[0].rows, columns }, settings);
  });
}
