import type { Random } from "@breakline/core-stats";
import { acceptMove, drawFromLogWeights, sliceSample } from "@breakline/core-stats/internal";
import { allPairs, type Pair } from "../shared/graph.js";
import type { ExactFilter } from "./exact-filter.js";
import { countLeads, drawLead, fillHazard, logBaseRatePrior, logPathChance } from "./network.js";
import { MOST_DENSITY, withLead, type Hazard, type Lead, type NetworkState } from "./network.js";

const METROPOLIS_STEPS = 4;
const STEP_SD = 0.5;

/** The moves of the edges and the hazards, which alter `state` in place. */
export class NetworkMoves {
  /** Each edge multiplies the prior by exp(−edgePenalty). */
  edgePenalty = 0;
  private readonly state: NetworkState;
  private readonly random: Random;
  private readonly pairs: Pair[];
  private readonly scratch: Float64Array;

  constructor(state: NetworkState, rows: number, random: Random) {
    this.state = state;
    this.random = random;
    this.pairs = allPairs(state.paths.length);
    this.scratch = new Float64Array(rows);
  }

  /** The log chance of a series' path and base rate under a hazard. */
  logFit(series: number, hazard: Hazard): number {
    const { paths } = this.state;
    const prior = logBaseRatePrior(hazard);
    if (prior === -Infinity) return prior;
    return prior + logPathChance(fillHazard(this.scratch, hazard, paths), paths[series]);
  }

  /** The prior log odds of one directed edge against none. */
  logEdgeOdds(): number {
    const { density } = this.state;
    return Math.log(density / 2 / (1 - density)) - this.edgePenalty;
  }

  /** Updates everything but the paths. */
  sweep(): void {
    const { state, pairs, random } = this;
    const fits = state.hazards.map((hazard, series) => this.logFit(series, hazard));
    for (const pair of pairs) this.drawEdge(pair, fits);
    fits.forEach((fit, series) => this.walkHazard(series, fit));
    const edges = countLeads(state);
    const logDensity = (chance: number): number =>
      edges * Math.log(chance) + (pairs.length - edges) * Math.log1p(-chance);
    state.density = sliceSample(logDensity, state.density, random, {
      lower: 0,
      upper: MOST_DENSITY,
    });
  }

  /**
   * Adds, removes or reverses an edge at one series with its path summed out, which lets an edge
   * appear together with the changes that it explains. `logTotal` is from the series' filter.
   */
  jumpEdge(series: number, logTotal: number, filter: ExactFilter): void {
    const { state, random } = this;
    const width = state.paths.length;
    const other = (series + 1 + random.integer(width - 1)) % width;
    const { choices, current } = this.edgeChoices([series, other]);
    const proposed = (current + 1 + random.integer(2)) % 3;
    if (choices[proposed].some((hazard) => logBaseRatePrior(hazard) === -Infinity)) return;
    // In choice 2 the other series follows this one, so the filter has counted its path.
    const logRest = (choice: number): number =>
      (choice > 0 ? this.logEdgeOdds() : 0) +
      logBaseRatePrior(choices[choice][0]) +
      (choice === 2
        ? logBaseRatePrior(choices[choice][1])
        : this.logFit(other, choices[choice][1]));
    const adopt = (choice: number): unknown =>
      ([state.hazards[series], state.hazards[other]] = choices[choice]);
    adopt(proposed);
    const filtered = filter.filter(state, series);
    const logRatio = filtered.logTotal + logRest(proposed) - logTotal - logRest(current);
    if (acceptMove(logRatio, random)) state.paths[series] = filtered.draw(random);
    else adopt(current);
  }

  /** The pair's hazards with no edge, with j leading i, and with i leading j. New leads are from the prior. */
  private edgeChoices([i, j]: Pair): { choices: Hazard[][]; current: number } {
    const [first, second] = [this.state.hazards[i], this.state.hazards[j]];
    const led = (hazard: Hazard, leader: number): Hazard =>
      hazard.leads[leader] ? hazard : withLead(hazard, leader, drawLead(this.random));
    const free = (hazard: Hazard, leader: number): Hazard =>
      hazard.leads[leader] ? withLead(hazard, leader, undefined) : hazard;
    const [freeFirst, freeSecond] = [free(first, j), free(second, i)];
    return {
      choices: [
        [freeFirst, freeSecond],
        [led(first, j), freeSecond],
        [freeFirst, led(second, i)],
      ],
      current: first.leads[j] ? 1 : second.leads[i] ? 2 : 0,
    };
  }

  private drawEdge(pair: Pair, fits: number[]): void {
    const { hazards } = this.state;
    const { choices } = this.edgeChoices(pair);
    const [free, led] = [0, 1].map((isLed) =>
      pair.map((series, side) => {
        const hazard = choices[isLed * (side + 1)][side];
        return hazard === hazards[series] ? fits[series] : this.logFit(series, hazard);
      }),
    );
    const odds = this.logEdgeOdds();
    const logWeights = Float64Array.of(
      free[0] + free[1],
      led[0] + free[1] + odds,
      free[0] + led[1] + odds,
    );
    const choice = drawFromLogWeights(logWeights, this.random);
    pair.forEach((series, side) => {
      hazards[series] = choices[choice][side];
      fits[series] = (choice === side + 1 ? led : free)[side];
    });
  }

  /** Random walks on the logs of the weights and the base rate, and on the log odds of each decay. */
  private walkHazard(series: number, startingFit: number): void {
    const { state, random } = this;
    const factor = (): number => Math.exp(STEP_SD * random.normal());
    const logLeadPrior = ({ weight, decay }: Lead): number =>
      Math.log(weight * decay * (1 - decay)) - weight;
    const logOwnPrior = ({ ownWeight, baseRate }: Hazard): number =>
      Math.log(ownWeight * baseRate) - ownWeight;
    let fit = startingFit;
    const consider = (hazard: Hazard, priorGain: number): void => {
      const proposedFit = this.logFit(series, hazard);
      if (!acceptMove(proposedFit - fit + priorGain, random)) return;
      state.hazards[series] = hazard;
      fit = proposedFit;
    };
    for (let step = 0; step < METROPOLIS_STEPS; step++) {
      const old = state.hazards[series];
      const own = {
        ...old,
        ownWeight: old.ownWeight * factor(),
        baseRate: old.baseRate * factor(),
      };
      consider(own, logOwnPrior(own) - logOwnPrior(old));
      old.leads.forEach((lead, leader) => {
        if (!lead) return;
        const odds = (lead.decay / (1 - lead.decay)) * factor();
        const moved = { weight: lead.weight * factor(), decay: odds / (1 + odds) };
        consider(
          withLead(state.hazards[series], leader, moved),
          logLeadPrior(moved) - logLeadPrior(lead),
        );
      });
    }
  }
}
