import { isBreaklineError, type Series } from "@breakline/core";
import { withFlags } from "@breakline/core/internal";
import type { BatchResult, BatchTotals } from "@breakline/parallel";
import { findCoincidences, placeChange, type PlacedChange } from "@breakline/parallel/internal";
import { formatNumber } from "@breakline/report/internal";
import { digest, type Digest } from "./digest.js";
import type { Gate, Judged } from "./gate.js";
import { textBeside } from "./items.js";
import type { Listing } from "./listing.js";
import type { Summary } from "./overview.js";

/** Keeps what the summary needs as results come in. A series with no change leaves next to nothing. */
export class Tally {
  private readonly gate: Gate;
  private readonly listing?: Listing;
  private readonly changed = new Map<number, { digest: Digest; placed: PlacedChange[] }>();
  private readonly errors = new Map<number, [name: string, message: string]>();
  private readonly judged = new Map<number, Judged>();
  private warned = 0;

  constructor(gate: Gate, listing?: Listing) {
    this.gate = gate;
    this.listing = listing;
  }

  add(result: BatchResult, series: Series | undefined, position: number): void {
    const name = result.series;
    if ("error" in result) this.errors.set(position, [name, withFlags(result.error.message)]);
    if ("error" in result || !series) return;
    if (result.warnings.length > 0) this.warned++;
    try {
      const textColumns = textBeside.get(series) ?? series.textColumns;
      const judged = this.gate.judge(name, { ...series, textColumns }, result);
      if (judged) this.judged.set(position, judged);
      this.listing?.add(position, name, result, series, { ...series, textColumns });
      if (result.changes.length === 0) return;
      const placed = result.changes.map((change) => placeChange(name, series, change));
      this.changed.set(position, {
        digest: digest(name, result, series),
        placed,
      });
    } catch (error) {
      if (!isBreaklineError(error)) throw error;
      this.errors.set(position, [name, withFlags(error.message)]);
    }
  }

  summary({ count, adjustedPValues }: BatchTotals, fdr: number | undefined): Summary {
    const inOrder = <Value>(map: Map<number, Value>): [number, Value][] =>
      [...map].sort(([a], [b]) => a - b);
    const kept = inOrder(this.changed).filter(
      ([position]) => (adjustedPValues[position] ?? 0) <= (fdr ?? 1),
    );
    const judged = inOrder(this.judged).map(([position, series]) => {
      const isKept = (adjustedPValues[position] ?? 0) <= (fdr ?? 1);
      return {
        ...series,
        suspects: series.suspects.filter(({ isDetected }) => isKept || !isDetected),
      };
    });
    const untested = kept.filter(([position]) => adjustedPValues[position] === undefined).length;
    const counts = [
      [this.changed.size - kept.length, `more did not pass the false discovery rate of ${fdr}`],
      [
        fdr === undefined ? 0 : untested,
        "have no p-value from this method, so no false discovery rate applies to them",
      ],
      [this.warned, "had warnings, which their JSON lines hold"],
    ] as const;
    return {
      total: count,
      changed: kept.map(([, entry]) => entry.digest),
      coincidences: findCoincidences(kept.flatMap(([, entry]) => entry.placed)),
      errors: inOrder(this.errors).map(([, error]) => error),
      outcome: this.gate.conclude(judged),
      notes: counts
        .filter(([number]) => number > 0)
        .map(([number, words]) => `${formatNumber(number)} ${words}.`),
    };
  }
}
