// How options are written on a command line, for every program that reads or shows one.
import type { Option } from "./option.js";

/** The flag of an option: minSize gives --min-size. */
export function flagName(option: string): string {
  return `--${option.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
}

/** Shows the option names that a message has in backticks as flags. */
export function withFlags(message: string): string {
  return message.replace(/`([a-z][A-Za-z\d]*)`/g, (_, option: string) => flagName(option));
}

function toNumber(text: string): number | string {
  return /^\s*[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?\s*$/i.test(text) ? Number(text) : text;
}

/** Splits at commas, except inside double quotes. */
function toList(text: string): string[] {
  const items = Array.from(
    text.matchAll(/\s*"([^"]*)"\s*(?=,|$)|[^,]+/g),
    (match) => match[1] ?? match[0].trim(),
  );
  return items.filter((item) => item !== "");
}

/** The value that a text stands for, as it is typed after a flag. It is not yet checked. */
export function optionFromText({ kind, words }: Option, text: string): unknown {
  const word = words?.find((each) => each.toLowerCase() === text.toLowerCase());
  if (word !== undefined) return word;
  if (kind === "number") return toNumber(text);
  if (kind === "numbers") return toList(text).map(toNumber);
  return kind === "names" ? toList(text) : text;
}

function shellWord(word: string): string {
  return /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}

/** A command that a POSIX shell splits into these words. */
export function shellCommand(words: readonly string[]): string {
  return words.map(shellWord).join(" ");
}
