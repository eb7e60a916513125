import { stripVTControlCharacters } from "node:util";
import type { Channel } from "../terminal.js";

export type Paint = (text: string) => string;

export interface Style {
  readonly width: number;
  readonly bold: Paint;
  readonly dim: Paint;
  readonly red: Paint;
  readonly yellow: Paint;
  readonly blue: Paint;
  readonly cyan: Paint;
}

export function styleFor({ hasColour, width }: Pick<Channel, "hasColour" | "width">): Style {
  function paint(code: number): Paint {
    return (text) => (hasColour && text !== "" ? `\x1b[${code}m${text}\x1b[0m` : text);
  }
  return {
    width,
    bold: paint(1),
    dim: paint(2),
    red: paint(31),
    yellow: paint(33),
    blue: paint(34),
    cyan: paint(36),
  };
}

/** Text from a file, with whatever would steer a terminal spelled out. */
export function printable(text: string): string {
  return text.replace(
    /[\p{Cc}\u2028-\u202e\u2066-\u2069]/gu,
    (control) => `\\u${control.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}

/** The cells that text takes up: two for East Asian letters and emoji, none for accents and colour. */
export function displayWidth(text: string): number {
  if (/^[ -~]*$/.test(text)) return text.length;
  const letters = stripVTControlCharacters(text).replace(/[\p{M}\p{Cf}]/gu, "");
  const wide = letters.match(
    /[\u1100-\u115f\u2e80-\ua4cf\uac00-\ud7a3\uff00-\uff60\p{Emoji_Presentation}]/gu,
  );
  return [...letters].length + (wide?.length ?? 0);
}

/** Breaks text at spaces into lines of at most `width`. */
export function wrap(text: string, width: number): string[] {
  const lines: string[] = [];
  for (const word of text.split(" ")) {
    const last = lines.at(-1);
    if (last !== undefined && last.length + word.length < width)
      lines[lines.length - 1] = `${last} ${word}`;
    else lines.push(word);
  }
  return lines;
}
