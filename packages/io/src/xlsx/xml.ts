import { Parser } from "saxen";
import type { ZipEntry } from "../binary/zip.js";
import { enforceLimit } from "../limits.js";

/** Gives an attribute by its name without a prefix. */
export type Attributes = (name: string) => string | undefined;

/** Names come without their prefix. `close` gets the text directly before the closing tag. */
export interface XmlVisitor {
  readonly open?: (name: string, attributes: Attributes) => void;
  readonly close?: (name: string, text: string) => void;
  /** Ends the reading early. */
  readonly isDone?: () => boolean;
}

function localName(name: string): string {
  return name.slice(name.indexOf(":") + 1);
}

export async function visitXml(entry: ZipEntry | undefined, visitor: XmlVisitor): Promise<void> {
  if (!entry) return;
  enforceLimit("wholeFileBytes", entry.size, "The unpacked workbook");
  const parser = new Parser();
  let text = "";
  let sinceTag = 0;
  parser.on("openTag", (name, getAll, decode) => {
    [text, sinceTag] = ["", 0];
    visitor.open?.(localName(name), (wanted) => {
      const all = getAll();
      const key =
        wanted === "id" ? Object.keys(all).find((each) => localName(each) === wanted) : wanted;
      const value = all[key ?? ""] as string | undefined;
      return value && decode(value);
    });
  });
  parser.on("text", (piece, decode) => (text += decode(piece)));
  parser.on("cdata", (piece) => (text += piece));
  parser.on("closeTag", (name) => visitor.close?.(localName(name), text));
  const decoder = new TextDecoder();
  for await (const piece of entry.open()) {
    // The parser goes over an unfinished tag or text again with each piece.
    enforceLimit("cellCharacters", (sinceTag += piece.length) / 10);
    parser.write(decoder.decode(piece, { stream: true }));
    if (visitor.isDone?.()) return;
  }
  parser.end();
}
