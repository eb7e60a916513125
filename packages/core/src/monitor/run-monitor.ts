import { changeSize } from "../detection/segments.js";
import { invalidInput } from "../errors.js";
import { toJson } from "../json.js";
import type { OptionSchema, ResolvedOptions } from "../options/option.js";
import { resolveOptions } from "../options/resolve.js";
import { checkContract } from "../run/admit.js";
import { MONITOR_STATE_VERSION, monitorOptions, WARM_UP_ROWS } from "./monitor.js";
import type { Alarm, Monitor, MonitorDefinition, MonitorFactory } from "./monitor.js";
import type { MonitorRow, MonitorState, SequentialTest } from "./monitor.js";
import { columnNamesOf, readRow } from "./read-row.js";
import { copyStoredState, parseMonitorState, type Watched } from "./stored-state.js";

const PROVISIONAL_FACTOR = 20;
/** No test is calibrated for shorter runs. */
const LEAST_MEAN_ROWS = 50;
/** Values are clamped to this many units, which is still an alarm, so that no square overflows. */
const FURTHEST = 1e100;
const NO_ALARMS: readonly Alarm[] = /* @__PURE__ */ Object.freeze([]);

/** Runs a test on each column. */
class RunningMonitor implements Monitor {
  rows = 0;
  private readonly definition: MonitorDefinition;
  private readonly options: ResolvedOptions<typeof monitorOptions>;
  private readonly values: number[] = [];
  private columns: Watched<unknown>[] = [];
  private names: string[] = [];
  private lastTime: string | undefined;
  private test!: SequentialTest<unknown>;
  private threshold = 0;

  constructor(definition: MonitorDefinition, given: unknown, stored?: MonitorState) {
    checkContract(definition);
    this.definition = definition;
    this.options = resolveOptions(
      definition.id,
      { ...definition.options, ...monitorOptions },
      given,
    );
    this.watch([]);
    if (!stored) return;
    const { rows, lastTime, columns } = copyStoredState(stored, this.test);
    this.watch(columns.map(({ name }) => name));
    Object.assign(this, { rows, lastTime, columns });
  }

  push(row: MonitorRow, time?: string): readonly Alarm[] {
    const names = this.names.length > 0 ? this.names : columnNamesOf(row);
    readRow(row, this.rows, names, this.values);
    if (names !== this.names) this.watch(names);
    const place = { index: this.rows++, time: time === undefined ? time : String(time) };
    this.lastTime = place.time;

    let alarms = NO_ALARMS;
    for (let j = 0; j < names.length; j++) {
      const column = this.columns[j];
      const value = this.values[j];
      if (Number.isNaN(value)) continue;
      if (column.count++ === 0) column.origin = value;
      column.unit ||= Math.abs(value - column.origin);
      const unit = column.unit || 1;
      const scaled = Math.max(-FURTHEST, Math.min(FURTHEST, (value - column.origin) / unit));
      const evidence = this.test.step(column.test, scaled, place, unit);
      column.evidence = column.count > WARM_UP_ROWS ? evidence : 0;
      if (column.evidence <= this.threshold) continue;
      alarms = [...alarms, this.alarm(column, "confirmed")];
      column.evidence = 0;
      if (this.test.goOn) this.test.goOn(column.test);
      else this.columns[j] = this.freshColumn(column.name);
    }
    return alarms;
  }

  provisional(): Alarm[] {
    const threshold = this.test.threshold(
      Math.max(LEAST_MEAN_ROWS, this.meanRows() / PROVISIONAL_FACTOR),
    );
    return this.columns
      .filter(({ evidence }) => evidence > threshold)
      .map((column) => this.alarm(column, "provisional"));
  }

  save(): MonitorState {
    const { definition, options, rows, lastTime, columns } = this;
    const state = { method: definition.id, options, rows, lastTime, columns };
    return toJson({ stateVersion: MONITOR_STATE_VERSION, ...state }) as MonitorState;
  }

  private meanRows(): number {
    return this.options.falseAlarmEvery * Math.max(1, this.names.length);
  }

  private watch(names: string[]): void {
    this.names = names;
    this.test = this.definition.test(this.options, this.meanRows());
    this.threshold = this.test.threshold(this.meanRows());
    this.columns = names.map((name) => this.freshColumn(name));
  }

  private freshColumn(name: string): Watched<unknown> {
    return { name, count: 0, origin: 0, unit: 0, evidence: 0, test: this.test.start() };
  }

  private alarm(
    { name, origin, unit, evidence, test }: Watched<unknown>,
    status: Alarm["status"],
  ): Alarm {
    const { index, time, before, after, probability } = this.test.locate(test);
    return toJson({
      status,
      index,
      time,
      detectedAt: this.rows - 1,
      detectedTime: this.lastTime,
      score: evidence,
      probability,
      columns: [name],
      sizes: [changeSize(name, "mean", origin + unit * before, origin + unit * after)],
    }) as unknown as Alarm;
  }
}

export function startMonitor(definition: MonitorDefinition, options?: unknown): Monitor {
  return new RunningMonitor(definition, options);
}

export function resumeMonitor(definition: MonitorDefinition, value: unknown): Monitor {
  const state = parseMonitorState(value);
  if (state.method === definition.id) return new RunningMonitor(definition, state.options, state);
  throw invalidInput(
    `This state was saved by the monitor ${state.method}, not by ${definition.id}.`,
  );
}

/**
 * Makes a monitor from a sequential test, which runs on each column. An alarm is raised once the
 * test's evidence passes its threshold, after a warm-up of 20 values.
 *
 * @example
 * const jump = defineMonitor({
 *   contractVersion: CONTRACT_VERSION,
 *   id: "jump",
 *   summary: "A value far from the first",
 *   citation: "None",
 *   options: {},
 *   test: () => ({
 *     start: () => ({ index: 0, before: 0, after: 0 }),
 *     step(state, value, { index }) {
 *       Object.assign(state, { index, after: value });
 *       return Math.abs(value);
 *     },
 *     threshold: () => 10,
 *     locate: (state) => state,
 *   }),
 * });
 * const monitor = jump();
 * for (let row = 0; row < 30; row++) monitor.push(row % 2);
 * monitor.push(50)[0].index; // => 30
 */
export function defineMonitor<Schema extends OptionSchema, State>(
  definition: MonitorDefinition<Schema, State>,
): MonitorFactory<Schema, State> {
  const restore = (state: unknown): Monitor => resumeMonitor(definition, state);
  const start = (options?: object): Monitor => startMonitor(definition, options);
  return Object.assign(start, definition, { restore });
}
