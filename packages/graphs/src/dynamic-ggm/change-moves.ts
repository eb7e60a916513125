import type { Random } from "@breakline/core-stats";
import { acceptMove } from "@breakline/core-stats/internal";
import { allPairs, copyGraph, toggleEdge, type Pair } from "../shared/graph.js";
import { pickPairs, type GgmModel } from "./model.js";
import { logPosterior, logTransition, scoreSegment, type GraphSegment } from "./segments.js";

const LONG_SHIFT_CHANCE = 0.2;

/** The direct sampler's moves of the change points. They alter `segments` in place. */
export class ChangeMoves {
  private readonly model: GgmModel;
  private readonly segments: GraphSegment[];
  private readonly proposal: Float64Array;
  private readonly random: Random;
  private readonly pairs: Pair[];

  constructor(model: GgmModel, segments: GraphSegment[], proposal: Float64Array, random: Random) {
    this.model = model;
    this.segments = segments;
    this.proposal = proposal;
    this.random = random;
    this.pairs = allPairs(model.width);
  }

  /** Moves the start of segment `at`, with the graphs fixed. */
  shift(at: number): void {
    const { model, segments, random } = this;
    const [left, right] = [segments[at - 1], segments[at]];
    const spread = random.uniform() < LONG_SHIFT_CHANCE ? 15 : 2;
    const step = spread * random.normal();
    const row = right.start + Math.sign(step) * Math.ceil(Math.abs(step));
    if (Math.min(row - left.start, right.end - row) < model.minSize) return;
    const moved = [
      scoreSegment(model, left.start, row, left),
      scoreSegment(model, row, right.end, right),
    ];
    const gain = moved[0].score + moved[1].score - left.score - right.score;
    if (acceptMove(gain, random)) segments.splice(at - 1, 2, ...moved);
  }

  /** In both, one side keeps its graph, and the other's is a draw from the transition. */
  birthOrDeath(): void {
    const keptSide = this.random.integer(2);
    if (this.random.uniform() < 0.5) this.birth(keptSide);
    else if (this.segments.length > 1) this.death(keptSide);
  }

  private birth(keptSide: number): void {
    const { model, segments, random } = this;
    const row = random.categorical(this.proposal);
    const at = segments.findIndex(({ end }) => row < end);
    const whole = segments[at];
    if (Math.min(row - whole.start, whole.end - row) < model.minSize) return;
    const graph = copyGraph(whole.graph);
    for (const [i, j] of pickPairs(this.pairs, model.flipChance, random)) toggleEdge(graph, i, j);
    const [left, right] = keptSide === 0 ? [whole, { graph }] : [{ graph }, whole];
    const halves = [
      scoreSegment(model, whole.start, row, left),
      scoreSegment(model, row, whole.end, right),
    ];
    this.tryReplacing(at, 1, halves, -this.logBirthOverDeath(halves, segments.length));
  }

  private death(keptSide: number): void {
    const { model, segments, random } = this;
    const at = random.integer(segments.length - 1);
    const halves = segments.slice(at, at + 2);
    const whole = scoreSegment(model, halves[0].start, halves[1].end, halves[keptSide]);
    this.tryReplacing(at, 2, [whole], this.logBirthOverDeath(halves, segments.length - 1));
  }

  /** `changes` counts them in the state that has this one. */
  private logBirthOverDeath([left, right]: GraphSegment[], changes: number): number {
    const place = Math.log(this.proposal[right.start] * changes);
    return place + logTransition(this.model, left.graph, right.graph);
  }

  private tryReplacing(at: number, count: number, by: GraphSegment[], logProposal: number): void {
    const { model, segments } = this;
    const gain =
      logPosterior(model, segments.toSpliced(at, count, ...by)) - logPosterior(model, segments);
    if (acceptMove(gain + logProposal, this.random)) segments.splice(at, count, ...by);
  }
}
