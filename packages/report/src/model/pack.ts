// Data inside a page: JSON whose Float64Arrays are stored as bytes, all deflated, in base64.
import { deflateSync, inflateSync, strFromU8, strToU8 } from "fflate";

const MOST_DECIMALS = 9;
/** Differences of such integers, doubled for their sign, are still exact. */
const LARGEST_INTEGER = 2 ** 50;
const RAW = -1;

type Stored = readonly [length: number, decimals: number, bytes: number];

/** The fewest decimals that give every value back exactly, as they do for most that were read from text. */
function decimalsOf(values: Float64Array): number {
  for (let decimals = 0; decimals <= MOST_DECIMALS; decimals++) {
    const unit = 10 ** decimals;
    const fits = (value: number): boolean =>
      Number.isNaN(value) ||
      (Math.round(value * unit) / unit === value && Math.abs(value * unit) < LARGEST_INTEGER);
    if (values.every(fits)) return decimals;
  }
  return RAW;
}

/** Each step from the value before, in units of the last decimal, seven bits a byte. 0 is NaN. */
function encodeSteps(values: Float64Array, decimals: number): Uint8Array {
  const bytes = new Uint8Array(8 * values.length);
  const unit = 10 ** decimals;
  let [size, last] = [0, 0];
  for (const value of values) {
    const step = Math.round(value * unit) - last;
    let code = step >= 0 ? 2 * step + 1 : -2 * step || 0;
    last += step || 0;
    for (; code >= 128; code = Math.floor(code / 128)) bytes[size++] = 128 + (code % 128);
    bytes[size++] = code;
  }
  return bytes.subarray(0, size);
}

function decodeSteps(bytes: Uint8Array, length: number, decimals: number): Float64Array {
  const unit = 10 ** decimals;
  let [at, last] = [0, 0];
  return new Float64Array(length).map(() => {
    let [code, weight] = [0, 1];
    for (; bytes[at] >= 128; weight *= 128) code += weight * (bytes[at++] - 128);
    code += weight * bytes[at++];
    if (code === 0) return NaN;
    last += code % 2 === 1 ? (code - 1) / 2 : -code / 2;
    return last / unit;
  });
}

function toBase64(bytes: Uint8Array): string {
  return btoa(strFromU8(bytes, true));
}

/** An array that stands in several places is stored once. */
export function pack(value: unknown): string {
  const places = new Map<Float64Array, number>();
  const json = JSON.stringify(value, (_, part: unknown) => {
    if (!(part instanceof Float64Array)) return part;
    if (!places.has(part)) places.set(part, places.size);
    return { packedArray: places.get(part) };
  });
  const stored: Stored[] = [];
  const blocks = Array.from(places.keys(), (values) => {
    const decimals = decimalsOf(values);
    const bytes =
      decimals === RAW ? new Uint8Array(values.slice().buffer) : encodeSteps(values, decimals);
    stored.push([values.length, decimals, bytes.length]);
    return bytes;
  });
  const binary = new Uint8Array(blocks.reduce((total, { length }) => total + length, 0));
  blocks.reduce((at, block) => (binary.set(block, at), at + block.length), 0);
  const parts = [strToU8(JSON.stringify(stored)), strToU8(json), binary];
  return parts.map((part) => toBase64(deflateSync(part, { level: 4 }))).join(" ");
}

export function unpack<Value>(text: string): Value {
  const [stored, json, binary] = text
    .split(" ")
    .map((part) => inflateSync(strToU8(atob(part), true)));
  let at = 0;
  const arrays = (JSON.parse(strFromU8(stored)) as Stored[]).map(([length, decimals, size]) => {
    const bytes = binary.slice(at, (at += size));
    return decimals === RAW ? new Float64Array(bytes.buffer) : decodeSteps(bytes, length, decimals);
  });
  // A reviver makes parsing several times slower.
  if (arrays.length === 0) return JSON.parse(strFromU8(json)) as Value;
  return JSON.parse(strFromU8(json), (_, part: { packedArray?: number } | null) =>
    part?.packedArray === undefined ? part : arrays[part.packedArray],
  ) as Value;
}
