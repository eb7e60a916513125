import type { Random } from "@breakline/core-stats";
import { acceptMove, drawFromLogWeights, sliceSample } from "@breakline/core-stats/internal";
import type { JumpRecorder } from "../shared/jump-draws.js";
import { columnProduct, type Projections } from "./projections.js";

/** The first half of the atoms step up and the second half down, each by exp(−depth). */
export interface AtomState {
  readonly places: Int32Array;
  readonly depths: Float64Array;
  /** The rate at which the depths of each sign arrive. */
  concentration: number;
  /** Of the noise. */
  precision: number;
}

/** An atom that moves the fit by fewer standard errors than this may as well be anywhere. */
const NEGLIGIBLE = 0.3;
const LONGEST_LOCAL_SHIFT = 20;
const DEPTH_SLICE = { width: 10, lower: 0, maxWidths: 1 };

/** Gibbs moves on the atoms of a signed beta process. Only a full scan depends on the rows. */
export class AtomSampler {
  readonly state: AtomState;
  private readonly data: Projections;
  private readonly random: Random;
  private readonly perSign: number;
  private readonly weights: Float64Array;
  private readonly logWeights: Float64Array;

  constructor(data: Projections, state: AtomState, random: Random) {
    this.data = data;
    this.state = state;
    this.random = random;
    this.perSign = state.places.length / 2;
    this.weights = state.depths.map((depth, atom) => this.signOf(atom) * Math.exp(-depth));
    this.logWeights = new Float64Array(data.rows);
  }

  private signOf(atom: number): number {
    return atom < this.perSign ? 1 : -1;
  }

  private isNegligible(weight: number): boolean {
    return weight * weight * this.state.precision * this.data.squares[0] < NEGLIGIBLE ** 2;
  }

  /** The product of the residuals with the column of an atom at `place`. */
  private residualProduct(place: number): number {
    const { data, weights } = this;
    const { places } = this.state;
    let product = data.withData[place];
    for (let atom = 0; atom < weights.length; atom++) {
      product -= weights[atom] * columnProduct(data, place, places[atom]);
    }
    return product;
  }

  private logLikelihood(place: number, weight: number, product: number): number {
    const own = columnProduct(this.data, place, place);
    return this.state.precision * weight * (product - 0.5 * weight * own);
  }

  /** Draws from all places at once, with the residual products kept as running sums. */
  private scanPlaces(weight: number): number {
    const { data, weights, logWeights } = this;
    const { squares, alongConstant, alongCovariate, withData } = data;
    let [passed, ahead, onConstant, onCovariate] = [0, 0, 0, 0];
    // Until it is overwritten, each entry holds the weight of the atoms at its row.
    logWeights.fill(0);
    this.state.places.forEach((place, atom) => {
      logWeights[place] += weights[atom];
      ahead += weights[atom] * squares[place];
      onConstant += weights[atom] * alongConstant[place];
      onCovariate += weights[atom] * alongCovariate[place];
    });
    for (let place = 1; place < data.rows; place++) {
      passed += logWeights[place];
      ahead -= logWeights[place] * squares[place];
      const projected = onConstant * alongConstant[place] + onCovariate * alongCovariate[place];
      const product = withData[place] - passed * squares[place] - ahead + projected;
      logWeights[place] = this.logLikelihood(place, weight, product);
    }
    return drawFromLogWeights(logWeights, this.random, 1);
  }

  private proposePlace(place: number, weight: number): number {
    const { random, data } = this;
    if (this.isNegligible(weight)) return 1 + random.integer(data.rows - 1);
    return place + (random.bits() < 0 ? -1 : 1) * (1 + random.integer(LONGEST_LOCAL_SHIFT));
  }

  /** The greatest depth among the atoms of this one's sign. */
  private deepest(atom: number, countsItself: boolean): number {
    const first = atom < this.perSign ? 0 : this.perSign;
    let deepest = 0;
    for (let other = first; other < first + this.perSign; other++) {
      if (countsItself || other !== atom) deepest = Math.max(deepest, this.state.depths[other]);
    }
    return deepest;
  }

  private redrawAtom(atom: number, scans: boolean): void {
    const { state, weights, random } = this;
    const weight = weights[atom];
    weights[atom] = 0;
    const isScanned = scans && !this.isNegligible(weight);
    let place = isScanned ? this.scanPlaces(weight) : state.places[atom];
    let product = this.residualProduct(place);
    const proposal = isScanned ? 0 : this.proposePlace(place, weight);
    if (proposal > 0 && proposal < this.data.rows) {
      const proposed = this.residualProduct(proposal);
      const current = this.logLikelihood(place, weight, product);
      if (acceptMove(this.logLikelihood(proposal, weight, proposed) - current, random)) {
        place = proposal;
        product = proposed;
      }
    }

    // Taken without order, the first arrivals of a Poisson process depend on their last alone.
    const sign = this.signOf(atom);
    const others = this.deepest(atom, false);
    const logDensity = (depth: number): number =>
      this.logLikelihood(place, sign * Math.exp(-depth), product) -
      state.concentration * Math.max(depth, others);
    state.places[atom] = place;
    state.depths[atom] = sliceSample(logDensity, state.depths[atom], random, DEPTH_SLICE);
    weights[atom] = sign * Math.exp(-state.depths[atom]);
  }

  /** With `scans`, atoms that matter are drawn from all places; otherwise they try a nearby one. */
  redrawAtoms(scans: boolean): void {
    for (let atom = 0; atom < this.weights.length; atom++) this.redrawAtom(atom, scans);
  }

  /** Its prior is Gamma(1, 1). */
  redrawConcentration(): void {
    const rate = 1 + this.deepest(0, true) + this.deepest(this.perSign, true);
    this.state.concentration = this.random.gamma(1 + this.weights.length) / rate;
  }

  /** Its prior is Gamma(1, rate `noiseVariance`). Returns the residual sum of squares. */
  redrawPrecision(noiseVariance: number): number {
    const { data, weights, state } = this;
    let squares = data.dataSquares;
    state.places.forEach((place, atom) => {
      squares -= weights[atom] * (data.withData[place] + this.residualProduct(place));
    });
    const rate = noiseVariance + Math.max(0, squares) / 2;
    state.precision = this.random.gamma(1 + data.degrees / 2) / rate;
    return squares;
  }

  /** Whether even the smallest atom of a sign matters, so that the truncation cuts something off. */
  isTruncated(): boolean {
    const depth = Math.min(this.deepest(0, true), this.deepest(this.perSign, true));
    return !this.isNegligible(Math.exp(-depth));
  }

  /** Draws the first level given the atoms, and records the levels of the whole curve. */
  recordCurve(recorder: JumpRecorder): void {
    const { weights, state } = this;
    const { along, data, length } = this.data.base;
    const { places } = state;
    const fitted = weights.reduce((sum, weight, atom) => sum + weight * along[places[atom]], 0);
    let level = (data - fitted + this.random.normal() / Math.sqrt(state.precision)) / length;
    recorder.add(0, level);
    const order = places.map((place, atom) => place * places.length + atom).sort();
    for (let i = 0; i < order.length; i++) {
      const atom = order[i] % places.length;
      level += weights[atom];
      const sharesRow =
        i + 1 < order.length && places[order[i + 1] % places.length] === places[atom];
      if (!sharesRow) recorder.add(places[atom], level);
    }
    recorder.endDraw();
  }
}
