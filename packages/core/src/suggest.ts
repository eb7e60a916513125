import { BreaklineError, showValue } from "./errors.js";

/** Edits between two words, with a swap of neighbours counted as one. */
function editDistance(left: string, right: string): number {
  const table = [Array.from({ length: right.length + 1 }, (_, j) => j)];
  for (let i = 1; i <= left.length; i++) {
    const row = [i];
    for (let j = 1; j <= right.length; j++) {
      const replace = table[i - 1][j - 1] + (left[i - 1] === right[j - 1] ? 0 : 1);
      row[j] = Math.min(replace, table[i - 1][j] + 1, row[j - 1] + 1);
      if (i > 1 && j > 1 && left[i - 1] === right[j - 2] && left[i - 2] === right[j - 1]) {
        row[j] = Math.min(row[j], table[i - 2][j - 2] + 1);
      }
    }
    table.push(row);
  }
  return table[left.length][right.length];
}

/** The known name that `given` is most likely a mistyping of. */
export function closestName(given: string, known: readonly string[]): string | undefined {
  let closest: string | undefined;
  let fewestEdits = Math.min(3, Math.ceil(given.length / 3)) + 1;
  for (const name of known) {
    if (Math.abs(name.length - given.length) >= fewestEdits) continue;
    const edits = editDistance(given.toLowerCase(), name.toLowerCase());
    if (edits < fewestEdits) [closest, fewestEdits] = [name, edits];
  }
  return closest;
}

/** The error for an option that names a method, cost or column that does not exist. */
export function unknownName(
  option: string,
  kind: string,
  given: string,
  known: readonly string[],
): BreaklineError {
  const closest = closestName(given, known);
  const hint = closest === undefined ? "" : ` Did you mean ${showValue(closest)}?`;
  const listed = known.slice(0, 60).join(", ") + (known.length > 60 ? ", …" : "");
  const message = `\`${option}\`: there is no ${kind} ${showValue(given)}.${hint} The ${kind}s are: ${listed}.`;
  return new BreaklineError("invalid-option", message, { option });
}
