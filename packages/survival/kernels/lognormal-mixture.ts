// The baselines' part of the frailty model's likelihood, two mixture components at a time.
import { addPair, expPair, logPair, step, sumPair } from "kernel-math";

/** Beyond this x²/2 the normal density is taken as zero. */
const FAR: f64 = 300;
const NORMAL_HEIGHT: f64 = 0.3989422804014327;

/**
 * The normal tail over the density, for x ≥ 0. With t = 4 / (4 + x) it is t times a smooth function
 * of 2t − 1, which this polynomial interpolates at 16 Chebyshev nodes.
 */
function millsRatio(x: v128): v128 {
  const t = f64x2.div(f64x2.splat(4), f64x2.add(f64x2.splat(4), x));
  const u = f64x2.sub(f64x2.add(t, t), f64x2.splat(1));
  const square = f64x2.mul(u, u);
  let even = f64x2.splat(-5.01411909948e-8);
  even = step(even, square, 3.067725249789e-8);
  even = step(even, square, -8.916484305524e-7);
  even = step(even, square, 8.343060780041e-5);
  even = step(even, square, -0.002180542325998);
  even = step(even, square, 0.03784793676621);
  even = step(even, square, 0.2426023888954);
  even = step(even, square, 0.4733047658257);
  let odd = f64x2.splat(-3.394070856942e-7);
  odd = step(odd, square, 3.268326572447e-6);
  odd = step(odd, square, -2.166916992587e-5);
  odd = step(odd, square, 0.000144656144464);
  odd = step(odd, square, -0.001021923666937);
  odd = step(odd, square, 0.004725107740802);
  odd = step(odd, square, 0.1168852409851);
  odd = step(odd, square, 0.3809427277032);
  return f64x2.mul(t, f64x2.add(even, f64x2.mul(odd, u)));
}

/**
 * Adds up the distinct times [from, to) of one baseline, which have 4 numbers each in `times`: the
 * log time, the events, the sum of exp(η), and room for ln S₀. `mixture` holds the weights, the
 * locations and 1/σ, each of `bytes`; `sums` gets the shares and the derivatives by θ and ln σ.
 */
export function likelihood(
  times: usize,
  from: i32,
  to: i32,
  bytes: usize,
  mixture: usize,
  scratch: usize,
  sums: usize,
): f64 {
  const far = f64x2.splat(FAR);
  let total: f64 = 0;
  memory.fill(sums, 0, 3 * bytes);
  for (let time = times + (from << 5); time < times + (to << 5); time += 32) {
    let densities = f64x2.splat(0);
    let tails = densities;
    for (let h: usize = 0, at = scratch; h < bytes; h += 16, at += 48) {
      const weight = v128.load(mixture + h);
      const precision = v128.load(mixture + 2 * bytes + h);
      const x = f64x2.mul(
        f64x2.sub(v128.load64_splat(time), v128.load(mixture + bytes + h)),
        precision,
      );
      const half = f64x2.mul(f64x2.mul(x, x), f64x2.splat(0.5));
      const bell = v128.and(expPair(f64x2.neg(f64x2.pmin(half, far))), f64x2.lt(half, far));
      const height = f64x2.mul(f64x2.mul(weight, f64x2.splat(NORMAL_HEIGHT)), bell);
      const beyond = f64x2.mul(height, millsRatio(f64x2.abs(x)));
      const tail = v128.bitselect(beyond, f64x2.sub(weight, beyond), f64x2.gt(x, f64x2.splat(0)));
      densities = f64x2.add(densities, f64x2.mul(height, precision));
      tails = f64x2.add(tails, tail);
      v128.store(at, x);
      v128.store(at, height, 16);
      v128.store(at, tail, 32);
    }
    const density = max(sumPair(densities), 1e-300);
    const survival = sumPair(tails);
    if (!(survival > 1e-300)) return -Infinity;
    const logs = logPair(f64x2(density, survival));
    const logSurvival = f64x2.extract_lane(logs, 1);
    const events = load<f64>(time, 8);
    const excess = load<f64>(time, 16) - events;
    store<f64>(time, logSurvival, 24);
    total += events * (f64x2.extract_lane(logs, 0) - load<f64>(time)) + excess * logSurvival;

    const byDensity = f64x2.splat(events / density);
    const bySurvival = f64x2.splat(excess / survival);
    for (let h: usize = 0, at = scratch; h < bytes; h += 16, at += 48) {
      const precision = v128.load(mixture + 2 * bytes + h);
      const x = v128.load(at);
      const height = v128.load(at, 16);
      const share = f64x2.mul(byDensity, f64x2.mul(height, precision));
      const pull = f64x2.add(f64x2.mul(share, x), f64x2.mul(bySurvival, height));
      addPair(sums + h, f64x2.add(share, f64x2.mul(bySurvival, v128.load(at, 32))));
      addPair(sums + bytes + h, f64x2.mul(pull, precision));
      addPair(sums + 2 * bytes + h, f64x2.sub(f64x2.mul(pull, x), share));
    }
  }
  return total;
}
