import { segmentBounds } from "@breakline/core";
import type { Random } from "@breakline/core-stats";
import { decompose, type Decomposition } from "../shared/decompose.js";
import { drawChanges, regimeWeight } from "./draw-changes.js";
import { drawGraph } from "./draw-graph.js";
import { countOf, drawGaussian, scorerOf, updateLaw, type Moments } from "./gaussian.js";
import { impute } from "./impute.js";
import { shiftChange, stretchBinaries } from "./latent-moves.js";
import { learnPrior } from "./learn-prior.js";
import { drawLabels, drawLogWeights, splitOrMerge, swapLabels } from "./mixture-moves.js";
import { hasUnknowns, momentsBetween, sumBatches } from "./model.js";
import type { Mixture, WatchModel, WatchState } from "./model.js";
import type { Regime } from "./regime.js";

const SPLIT_OR_MERGE_CHANCE = 0.2;

/** One chain, which alters `state` in place. */
export class WatchSampler {
  /** For each batch, the conditional probability of a change in the last sweep. */
  readonly chances: Float64Array;
  /** For each regime. */
  mixtures: Mixture[] = [];
  private readonly model: WatchModel;
  private readonly state: WatchState;
  private readonly random: Random;
  private parts: Decomposition;
  private sums: Moments[][];

  constructor(model: WatchModel, state: WatchState, random: Random) {
    this.model = model;
    this.state = state;
    this.random = random;
    this.chances = new Float64Array(model.batches.count);
    this.parts = decompose(state.graph);
    this.sums = sumBatches(model, state);
    this.drawParameters(this.regimes());
  }

  sweep(holdsChanges = false): void {
    const { model, state, random } = this;
    const isMixture = model.components > 1;
    // Complete measurements need only one pass over the rows.
    if (isMixture || hasUnknowns(model)) this.updateRows();
    const score = scorerOf(state.prior, this.parts);
    if (!holdsChanges) {
      state.changes = drawChanges(
        state.changes,
        regimeWeight(model, this.sums, score, state.lengths),
        this.chances,
        random,
      );
    }

    const regimes = this.regimes();
    const collapsed = { model, state, parts: this.parts, score, random };
    for (const regime of regimes) {
      stretchBinaries(collapsed, regime);
      if (isMixture && random.uniform() < SPLIT_OR_MERGE_CHANCE) splitOrMerge(collapsed, regime);
      for (let swap = 1; swap < model.components; swap++) swapLabels(collapsed, regime);
    }
    const occupied = regimes.flatMap(({ moments }) => moments.filter(countOf));
    drawGraph(
      model,
      state,
      occupied.map((moments) => updateLaw(state.prior, moments)),
      random,
    );
    this.parts = decompose(state.graph);

    this.drawParameters(regimes);
    const gaussians = this.mixtures.flatMap((mixture) => mixture.gaussians);
    if (model.learnPrior) learnPrior(model, state, gaussians, random);
    if (holdsChanges || isMixture || !hasUnknowns(model)) return;
    state.changes.forEach((_, at) =>
      shiftChange(model, state, at, gaussians.slice(at, at + 2), random),
    );
  }

  private updateRows(): void {
    const { model, state, random } = this;
    segmentBounds(state.changes, model.batches.count).forEach((bounds, regime) => {
      const rows = bounds.map((batch) => model.batches.edges[batch]);
      impute(model, state, rows, this.mixtures[regime].gaussians, random);
      if (model.components > 1) drawLabels(state, rows, this.mixtures[regime], random);
    });
    this.sums = sumBatches(model, state);
  }

  private regimes(): Regime[] {
    const { count, edges } = this.model.batches;
    return segmentBounds(this.state.changes, count).map(([first, end]) => ({
      start: edges[first],
      end: edges[end],
      moments: this.sums.map((sums) => momentsBetween(sums, first, end)),
    }));
  }

  private drawParameters(regimes: readonly Regime[]): void {
    const { model, state, random } = this;
    this.mixtures = regimes.map(({ moments }) => ({
      gaussians: moments.map((each) =>
        drawGaussian(updateLaw(state.prior, each), this.parts, random),
      ),
      logWeights: drawLogWeights(moments.map(countOf), model.concentration, random),
    }));
  }
}
