import { invalidInput, type Column, type Context } from "@breakline/core";
import { requireWithin, showValue } from "@breakline/core/internal";
import { differences } from "@breakline/core-stats/internal";
import type { Records } from "../records.js";
import type { GsfmSettings } from "./options.js";

const MOST_STRATA = 100;

export type Label = string | number;

/** The rows that share a baseline. */
export interface Stratum {
  readonly recurrence: Label;
  /** Its value in each of the group columns. */
  readonly group: readonly Label[];
  readonly rows: number;
  readonly events: number;
}

export function labelsOf({ values, levels }: Column): Label[] {
  return Array.from(values, (value) => levels?.[value] ?? value);
}

/** The distinct items in the order of their first rows, and each row's place among them. */
export function enumerate<Item>(items: readonly Item[]): { distinct: Item[]; places: number[] } {
  const keys = items.map((item) => JSON.stringify(item));
  const byKey = new Map(keys.map((key, row) => [key, items[row]]));
  const order = new Map([...byKey.keys()].map((key, place) => [key, place]));
  return { distinct: [...byKey.values()], places: keys.map((key) => order.get(key) ?? 0) };
}

export function replaceZeros(records: Records): Records {
  const steps = differences(Float64Array.of(0, ...records.times).sort()).filter((step) => step > 0);
  const half = steps.length > 0 ? Math.min(...steps) / 2 : 0;
  return { ...records, times: records.times.map((time) => time || half) };
}

/** A subject has each recurrence once, and a numbered one only after the one before. */
export function checkHistories({ roles, events, source }: Records, context: Context): void {
  const [subjects, recurrences] = roles.map(labelsOf);
  const rows = new Map<string, number>();
  subjects.forEach((subject, row) => {
    const key = JSON.stringify([subject, recurrences[row]]);
    if (rows.has(key)) {
      const message = `Subject ${showValue(subject)} has recurrence ${showValue(recurrences[row])} twice, the second time in row ${source(row)}.`;
      throw invalidInput(message, { row: source(row) });
    }
    rows.set(key, row);
  });
  const early = recurrences.findIndex((recurrence, row) => {
    const before = rows.get(JSON.stringify([subjects[row], Number(recurrence) - 1]));
    return typeof recurrence === "number" && before !== undefined && events[before] === 0;
  });
  if (early < 0) return;
  const message = `Row ${source(early)} follows a recurrence that was censored. If these are kinds of event rather than a sequence, name them by text.`;
  context.warn("after-censoring", message);
}

/** Only the rows of the recurrences that have enough events. */
export function keepFrequent(
  records: Records,
  { minEvents }: GsfmSettings,
  context: Context,
): Records {
  const { distinct, places } = enumerate(labelsOf(records.roles[1]));
  const counts = distinct.map(() => 0);
  places.forEach((place, row) => (counts[place] += records.events[row]));
  const rare = distinct.filter((_, place) => counts[place] < minEvents);
  if (rare.length === 0) return records;
  if (rare.length === distinct.length) {
    throw invalidInput(
      `No recurrence has the ${minEvents} events that \`minEvents\` asks for: the most is ${Math.max(...counts)}.`,
    );
  }
  context.warn(
    "rare-recurrences",
    `Left out recurrences with under ${minEvents} events: ${rare.join(", ")}.`,
  );
  const kept = [...places.keys()].filter((row) => counts[places[row]] >= minEvents);
  const take = (values: Float64Array): Float64Array =>
    Float64Array.from(kept, (row) => values[row]);
  const takeColumn = (column: Column): Column => ({ ...column, values: take(column.values) });
  return {
    times: take(records.times),
    events: take(records.events),
    roles: records.roles.map(takeColumn),
    covariates: records.covariates.map(takeColumn),
    source: (row) => records.source(kept[row]),
  };
}

export function findStrata({ roles, events }: Records): { strata: Stratum[]; places: number[] } {
  const [, recurrences, ...groups] = roles.map(labelsOf);
  const { distinct, places } = enumerate(
    recurrences.map((recurrence, row) => ({
      recurrence,
      group: groups.map((labels) => labels[row]),
    })),
  );
  requireWithin(distinct.length, {
    subject: "gsfm",
    unit: "combinations of recurrence and group",
    limit: MOST_STRATA,
    instead: "Merge groups, or raise `minEvents`.",
  });
  const strata = distinct.map((stratum, place) => {
    const own = events.filter((_, row) => places[row] === place);
    return { ...stratum, rows: own.length, events: own.filter(Boolean).length };
  });
  return { strata, places };
}
