import type { Context } from "@breakline/core";
import { spectralIntervals, type EntryTest } from "@breakline/graphs";
import type { LinkExplanation, LinkMove } from "./explanation.js";
import { adjustFamily } from "./family.js";
import type { Sides } from "./segments.js";
import { burstiness, whiten } from "./whiten.js";

const [FEWEST_ORDINATES, ORDINATES_A_COLUMN] = [30, 4];

function sizeOf({ real, imaginary }: EntryTest): number {
  const parts = imaginary ? [real, imaginary] : [real];
  return Math.hypot(...parts.map(({ estimate, standardError }) => estimate / standardError || 0));
}

/** Tests each entry of the difference of the inverse spectra, at each frequency. */
export function compareLinks(
  sides: Sides,
  { alpha, kinds, samplingRate }: { alpha: number; kinds: number; samplingRate?: number },
  context: Context,
): LinkExplanation {
  const [before, after] = whiten(sides);
  // Narrow windows tell frequencies apart, where they still average enough ordinates.
  const ordinates = 2 * Math.sqrt(Math.min(before.rows, after.rows));
  const needed = Math.max(FEWEST_ORDINATES, ORDINATES_A_COLUMN * before.columns.length);
  const halfWidth = ordinates >= needed ? "narrow" : "wide";
  const found = spectralIntervals(before, after, {
    samplingRate,
    halfWidth,
    onProgress: context.progress,
  });
  for (const { code, message } of found.warnings) {
    context.warn(code, `For the links: ${message}`);
  }
  const frequencies = found.frequencies.map(({ frequency }) => frequency);
  const cumulant = burstiness([before, after]);
  // A window averages at most this share of the ordinates. That lessens no error due to bursts.
  const windowShare = 0.5 / frequencies.length;
  const tests = found.frequencies.flatMap(({ entries }, position) =>
    entries.map((entry) => {
      const { from, to } = entry;
      const excess = cumulant(found.columns[from], found.columns[to]);
      const inflation = 1 + (from === to ? 1 : 2) * windowShare * excess;
      // Dividing a χ² on two degrees takes this root of its p-value; on one, that errs on the safe side.
      const pValue = entry.pValue ** (1 / inflation);
      return { from, to, position, pValue, size: sizeOf(entry) / Math.sqrt(inflation) };
    }),
  );
  const adjusted = adjustFamily(
    tests.map(({ pValue }) => pValue),
    kinds,
  );
  const order = [...tests.keys()].sort(
    (a, b) => tests[a].pValue - tests[b].pValue || tests[b].size - tests[a].size,
  );

  const links = new Map<string, LinkMove & { frequencies: number[]; profile: number[] }>();
  for (const i of order) {
    const { from, to, position, size } = tests[i];
    const link = links.get(`${from} ${to}`) ?? {
      columns: [found.columns[from], found.columns[to]],
      frequency: frequencies[position],
      frequencies: [],
      profile: frequencies.map(() => 0),
      pValue: adjusted[i],
    };
    links.set(`${from} ${to}`, link);
    link.profile[position] = size;
    if (adjusted[i] <= alpha) link.frequencies.push(frequencies[position]);
  }
  const all = [...links.values()];
  for (const link of all) link.frequencies.sort((a, b) => a - b);
  return {
    frequencies,
    unit: samplingRate === undefined ? "cycles a row" : "Hz",
    pairs: all.filter(({ columns }) => columns[0] !== columns[1]),
    own: all.filter(({ columns }) => columns[0] === columns[1]),
  };
}
