import { isBreaklineError, type TimeAxis, type Warning } from "@breakline/core";
import { findByName, WEIGHTING_ROLES } from "@breakline/core/internal";
import type { ReadSettings } from "../options.js";
import type { Table } from "../table/table.js";
import { numberField, readFields, type Field } from "./fields.js";
import { findTime, isTimeOfDay, timeIn } from "./find-time.js";
import { isRowNumber, repeatsTime } from "./not-data.js";
import { scanNumbers } from "./scan-numbers.js";

/** What each column of a table is for. */
export interface Roles {
  readonly timeFields: readonly Field[];
  readonly axis?: TimeAxis;
  /** Why the time cannot be read, in place of `axis`. */
  readonly timeError?: Error;
  /** All that is not time and was not left out, in the order of the file. */
  readonly others: readonly Field[];
  /** Those of `others` that will be analysed, so that a fault in them matters. */
  readonly analysed: ReadonlySet<Field>;
  readonly groups: readonly Field[];
  readonly warnings: readonly Warning[];
}

/** One name with a comma in it comes from a command line as several. */
function groupFields(names: readonly string[], fields: readonly Field[]): Field[] {
  const squeeze = (name: string): string => name.replace(/\s/g, "");
  const whole = fields.find(({ name }) => squeeze(name) === squeeze(names.join()));
  return whole && names.length > 1
    ? [whole]
    : names.map((name) => findByName("groupBy", name, fields));
}

export function assignRoles(table: Table, settings: ReadSettings): Roles {
  const fields = readFields(table, settings);
  const named = (option: string, names: string | readonly string[] = []): Field[] =>
    [names].flat().map((name) => findByName(option, name, fields));
  const asked = (["columns", "response", ...WEIGHTING_ROLES] as const).flatMap((role) =>
    named(role, settings[role]),
  );
  const groups = groupFields(settings.groupBy ?? [], fields);
  const labelling = [...named("batch", settings.batch), ...groups];
  const [given] = named("time", settings.time);

  const warnings: Warning[] = [...table.warnings];
  const context = { table, settings, warnings };
  const free = fields.filter((field) => !asked.includes(field) && !labelling.includes(field));
  const time = given ? timeIn(given, context) : findTime(free, context);
  const timeFields = time?.fields ?? [];
  let [axis, timeError]: [TimeAxis?, Error?] = [];
  try {
    axis = time?.readAxis();
  } catch (error) {
    if (!isBreaklineError(error)) throw error;
    timeError = error;
  }

  const rest = fields.filter((field) => !timeFields.includes(field));
  let candidates = rest.filter(({ values, kind }) => values ?? kind === "clock").length;
  function reasonToLeaveOut(field: Field): [code: string, reason: string] | undefined {
    if (candidates < 2 || !field.values) return undefined;
    if (field.raw.isIndex || isRowNumber(field, table)) return ["row-numbers", "numbers the rows"];
    return time && repeatsTime(field, axis, table) ? ["time-columns", "tells the time"] : undefined;
  }
  const others: Field[] = [];
  const analysed = new Set<Field>();
  for (const field of rest) {
    const isAsked = asked.includes(field);
    const isByDefault = !settings.columns && !isAsked && !labelling.includes(field);
    const [code, reason] = (isByDefault && reasonToLeaveOut(field)) || [];
    if (code) {
      warnings.push({ code, message: `Left out ${JSON.stringify(field.name)}: it ${reason}.` });
      candidates--;
      continue;
    }
    const isDuration =
      field.kind === "clock" &&
      (isAsked || (isByDefault && (candidates < 2 || !isTimeOfDay(field))));
    const read = isDuration ? numberField(scanNumbers(field.raw, table), table, settings) : field;
    others.push(read);
    if (isAsked || isByDefault) analysed.add(read);
  }
  return { timeFields, axis, timeError, others, analysed, groups, warnings };
}
