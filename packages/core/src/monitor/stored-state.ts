import * as z from "zod/mini";
import { invalidInput } from "../errors.js";
import { MONITOR_STATE_VERSION, type MonitorState } from "./monitor.js";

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

function check(schema: z.ZodMiniType, value: unknown): unknown {
  const { data, error } = schema.safeParse(value);
  if (!error) return data;
  const field = error.issues[0].path.join(".");
  const fault = field === "" ? "it is not a JSON object" : `"${field}" is absent or invalid`;
  throw invalidInput(`This is not a monitor's state of format ${MONITOR_STATE_VERSION}: ${fault}.`);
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

/** A checked copy of a stored state whose tests look like `fresh`. */
export function copyStoredState<State>(state: MonitorState, fresh: State): StoredState<State> {
  const [count, origin, unit, evidence] = [z.int(), z.number(), z.number(), z.number()];
  const column = z.object({
    name: z.string(),
    count,
    origin,
    unit,
    evidence,
    test: shapedLike(fresh),
  });
  return check(z.looseObject({ columns: z.array(column) }), state) as StoredState<State>;
}
