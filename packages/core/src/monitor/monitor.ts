import type { Change } from "../detection/detection.js";
import type { JsonObject } from "../json.js";
import { option, type OptionSchema, type OptionsInput } from "../options/option.js";
import type { ResolvedOptions } from "../options/option.js";

/** The version of the stored form of a monitor. */
export const MONITOR_STATE_VERSION = 1;

/** After each fresh start, a column's first values only teach it the noise. */
export const WARM_UP_ROWS = 20;

/** Options that every monitor takes beside its own. */
export const monitorOptions = {
  falseAlarmEvery: option.number({
    description: "The mean number of rows between false alarms, over all columns together.",
    default: 10_000,
    min: 100,
    max: 1e12,
  }),
};

/** A row's place: its 0-based index among all rows pushed, and its time label. */
export interface Place {
  readonly index: number;
  readonly time?: string;
}

/** Where a test believes the change to be, with levels on the scale of the values it was given. */
export interface Suspicion extends Place {
  readonly before: number;
  readonly after: number;
  readonly probability?: number;
}

/** A sequential test of one column. Its state is plain JSON of bounded size, updated in place. */
export interface SequentialTest<State> {
  start(): State;
  /**
   * Names a field of a stored state that no run could have left as it is. The state has the fields
   * of a fresh one, and is said to have had `count` values among the monitor's `rows`.
   */
  faultIn?(
    state: State,
    seen: { readonly count: number; readonly rows: number },
  ): string | undefined;
  /**
   * Takes the next value and returns the evidence for a change so far. Values come shifted and
   * divided by `unit`, so that their squares stay in range.
   */
  step(state: State, value: number, place: Place, unit: number): number;
  /** The evidence that independent normal noise passes once in so many rows, on average. */
  threshold(meanRows: number): number;
  locate(state: State): Suspicion;
  /** Readies the state to go on after its alarm. A test without this is started afresh. */
  goOn?(state: State): void;
}

export interface MonitorDefinition<Schema extends OptionSchema = OptionSchema, State = unknown> {
  readonly contractVersion: number;
  readonly id: string;
  readonly summary: string;
  readonly citation: string;
  readonly options: Schema;
  /** `meanRows` is the mean number of rows between false alarms that each column must keep. */
  test(options: ResolvedOptions<Schema>, meanRows: number): SequentialTest<State>;
}

/** A change in one column, as a monitor reports it. */
export interface Alarm extends Change {
  /** A provisional change may still move or vanish; a confirmed one is final. */
  readonly status: "confirmed" | "provisional";
  /** The row at which it was raised, and that row's time label. */
  readonly detectedAt: number;
  readonly detectedTime?: string;
}

type Cell = number | null | undefined;
/** One value, one for each column, or an object of named values. Null and NaN are missing. */
export type MonitorRow = Cell | ArrayLike<Cell> | Readonly<Record<string, Cell>>;

export interface MonitorState extends JsonObject {
  readonly stateVersion: typeof MONITOR_STATE_VERSION;
  readonly method: string;
  readonly options: JsonObject;
  readonly rows: number;
}

/** Finds changes in rows as they arrive, in bounded memory. */
export interface Monitor {
  /** The number of rows pushed so far. */
  readonly rows: number;
  /** Takes the next row, and returns the changes that it confirms. A bad row changes nothing. */
  push(row: MonitorRow, time?: string): readonly Alarm[];
  /** The changes that are suspected now, on evidence that noise gives 20 times as often. */
  provisional(): Alarm[];
  /** Plain JSON, from which a restored monitor goes on exactly as this one would. */
  save(): MonitorState;
}

/** Call it to start a monitor; read it to list the method in a catalogue. */
export interface MonitorFactory<
  Schema extends OptionSchema = OptionSchema,
  State = unknown,
> extends MonitorDefinition<Schema, State> {
  (options?: OptionsInput<Schema & typeof monitorOptions>): Monitor;
  restore(state: unknown): Monitor;
}
