import * as z from "zod/mini";
import { invalidInput } from "../errors.js";
import { MONITOR_STATE_VERSION, type MonitorState, type SequentialTest } from "./monitor.js";

/** What a monitor holds for one column since its last alarm. */
export interface Watched<State> {
  readonly name: string;
  /** How many values the test has had. */
  count: number;
  /** The test sees (value − origin) / unit: the first value, and the first distance from it. */
  origin: number;
  unit: number;
  evidence: number;
  test: State;
}

export interface StoredState<State> {
  readonly method: string;
  readonly options: object;
  readonly rows: number;
  readonly lastTime?: string;
  readonly columns: Watched<State>[];
}

/** A value with the same fields and types as a fresh state. */
function shapedLike(model: unknown): z.ZodMiniType {
  if (Array.isArray(model)) return z.array(z.union([z.number(), z.string(), z.null()]));
  if (typeof model !== "object" || model === null) return z.number();
  const fields = Object.entries(model).map(([name, field]) => [name, shapedLike(field)] as const);
  return z.object(Object.fromEntries(fields));
}

function invalidState(field: string): Error {
  const fault = field === "" ? "it is not a JSON object" : `"${field}" is absent or invalid`;
  return invalidInput(
    `This is not a monitor's state of format ${MONITOR_STATE_VERSION}: ${fault}.`,
  );
}

function check(schema: z.ZodMiniType, value: unknown): unknown {
  const { data, error } = schema.safeParse(value);
  if (error) throw invalidState(error.issues[0].path.join("."));
  return data;
}

/** What each entry of a stored list must be, given the list's entry before it. */
export type ListRule = "number" | "label" | ((entry: number, before: number) => boolean);

/** For `faultIn`: the name of a list that breaks its rule, or is not as long as the first. */
export function faultInLists<Name extends string>(
  lists: Readonly<Record<NoInfer<Name>, readonly unknown[]>>,
  rules: Readonly<Record<Name, ListRule>>,
): Name | undefined {
  const names = Object.keys(rules) as Name[];
  return names.find((name) => {
    const [list, rule]: [readonly unknown[], ListRule] = [lists[name], rules[name]];
    const fits = (entry: unknown, at: number): boolean => {
      if (rule === "label") return entry === null || typeof entry === "string";
      const before = at > 0 ? (list[at - 1] as number) : -Infinity;
      return typeof entry === "number" && (rule === "number" || rule(entry, before));
    };
    return list.length !== lists[names[0]].length || !list.every(fits);
  });
}

/** The rule for whole numbers that rise from `least` and stay below `limit`. */
export function risingCounts(least: number, limit: number): ListRule {
  return (entry, before) =>
    Number.isInteger(entry) && entry > before && entry >= least && entry < limit;
}

/** Checks what all stored monitors share, so that the method can be looked up. */
export function parseMonitorState(value: unknown): MonitorState {
  const schema = z.looseObject({
    stateVersion: z.literal(MONITOR_STATE_VERSION),
    method: z.string(),
    options: z.looseObject({}),
    rows: z.int().check(z.gte(0)),
    lastTime: z.optional(z.string()),
  });
  return check(schema, value) as MonitorState;
}

/** A checked copy of a stored state of this test. */
export function copyStoredState<State>(
  state: MonitorState,
  test: SequentialTest<State>,
): StoredState<State> {
  const column = z.object({
    name: z.string(),
    count: z.int().check(z.gte(0), z.lte(state.rows)),
    origin: z.number(),
    unit: z.number().check(z.gte(0)),
    evidence: z.number(),
    test: shapedLike(test.start()),
  });
  const copy = check(z.looseObject({ columns: z.array(column) }), state) as StoredState<State>;
  const { rows, columns } = copy;
  const names = new Set(columns.map(({ name }) => name));
  if (names.size < columns.length || (rows > 0 && names.size === 0)) throw invalidState("columns");
  columns.forEach(({ count, test: stored }, j) => {
    const field = test.faultIn?.(stored, { count, rows });
    if (field !== undefined) throw invalidState(`columns.${j}.test.${field}`);
  });
  return copy;
}
