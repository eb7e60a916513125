import { resolveOptions } from "@breakline/core";
import type { OptionsInput } from "@breakline/core";
import { enforceLimit } from "../limits.js";
import { piecesOf, type Source } from "../source/bytes.js";
import { decoderFor, type Decoder } from "../source/decode.js";
import { LineReader, rowStreamOptions, type StreamedRow } from "./line-reader.js";

/**
 * Reads a table or JSON Lines as it arrives, one row a line. Each step gives the rows of the lines
 * that have come in; take them all before asking for more.
 */
export async function* streamRows(
  source: Source,
  options?: OptionsInput<typeof rowStreamOptions>,
): AsyncGenerator<Iterable<StreamedRow>> {
  const reader = new LineReader(resolveOptions("The reader", rowStreamOptions, options));
  function* rowsOf(lines: readonly string[]): Generator<StreamedRow> {
    for (const line of lines) {
      const row = reader.read(line);
      if (row) yield row;
    }
  }
  let decode: Decoder | undefined;
  let unfinished = "";
  let endedInReturn = false;
  for await (const piece of piecesOf(source, true)) {
    const text: string = (decode ??= decoderFor(piece))(piece);
    const lines = (unfinished + (endedInReturn ? text.replace(/^\n/, "") : text)).split(
      /\r\n|\r|\n/,
    );
    endedInReturn = text.endsWith("\r");
    unfinished = lines.pop() ?? "";
    enforceLimit("lineCharacters", unfinished.length, "A line");
    yield rowsOf(lines);
  }
  yield rowsOf((unfinished + (decode?.() ?? "")).split(/\r\n|\r|\n/));
}
