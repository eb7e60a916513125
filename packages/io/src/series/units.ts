import { secondsIn } from "../cells/duration.js";

/** The cells of a column that have the same letters after their number; "" for none. */
export interface SuffixGroup {
  readonly suffix: string;
  readonly count: number;
  /** The geometric mean of the sizes of its numbers; NaN if unknown. */
  readonly typical: number;
  readonly isJoined?: boolean;
}

/** What each suffix multiplies by to give the column's unit. One with no factor cannot be read. */
export interface Conversion {
  readonly factors: ReadonlyMap<string, number>;
  readonly flags: readonly string[];
}

const BINARY = { Ki: 2 ** 10, Mi: 2 ** 20, Gi: 2 ** 30, Ti: 2 ** 40, Pi: 2 ** 50 };
const LARGE = { k: 1e3, K: 1e3, M: 1e6, G: 1e9, T: 1e12, P: 1e15, ...BINARY };
const SMALL = { p: 1e-12, n: 1e-9, u: 1e-6, μ: 1e-6, m: 1e-3, c: 1e-2, h: 1e2 };
const PREFIXES = new Map(Object.entries({ "": 1, ...LARGE, ...SMALL }));
const MILLIONS = { m: 1e6, mn: 1e6, MM: 1e6, Mil: 1e6, Mio: 1e6, million: 1e6 };
const BILLIONS = { B: 1e9, b: 1e9, bn: 1e9, Bn: 1e9, Bil: 1e9, Mrd: 1e9, billion: 1e9 };
const MAGNITUDES = new Map(
  Object.entries({ ...LARGE, ...MILLIONS, ...BILLIONS, thousand: 1e3, Tri: 1e12, trillion: 1e12 }),
);

/** The letters of Eurostat, the OECD and the like, which may be combined. */
const FLAG = /^([bcdefinprsuz]{1,3}|[a-zA-Z])$/;
const JOINED_FLAG = /^[bepr]$/i;
/** A flagged value is about as large as the plain ones; one with a unit or magnitude need not be. */
const MOST_FLAGGED_RATIO = 5;
const MOST_SCALED_RATIO = 100;

function mayBeFlag({ suffix, isJoined }: SuffixGroup): boolean {
  return (isJoined ? JOINED_FLAG : FLAG).test(suffix);
}

/** Plurals and other spellings of one unit. */
function spelling(suffix: string): string {
  return suffix.replace(/^bytes?\b/i, "B").replace(/(?<=\p{Ll}{3})s$/u, "");
}

/** Sizes in a common base, where every suffix is a prefix or a magnitude before the same letters. */
function prefixedSizes(suffixes: readonly string[]): number[] | undefined {
  const [first] = suffixes;
  // The shortest base comes first, so that MiB is Mi and B, not M and iB.
  for (let cut = first.length - 1; cut >= 0; cut--) {
    const base = first.slice(cut);
    const sizes = suffixes.map((suffix) => {
      const prefix = suffix.endsWith(base) ? suffix.slice(0, -base.length) : "?";
      return PREFIXES.get(prefix) ?? MAGNITUDES.get(prefix.trim()) ?? NaN;
    });
    if (sizes.every(Number.isFinite)) return sizes;
  }
  return undefined;
}

/** The size of each unit on one scale, if they all measure the same thing. */
function commonSizes(suffixes: readonly string[]): number[] | undefined {
  const perOperation = suffixes.every((suffix) => suffix.endsWith("/op")) ? -3 : undefined;
  const scales = [
    suffixes.map((suffix) => secondsIn(suffix.slice(0, perOperation))),
    suffixes.map((suffix) => MAGNITUDES.get(suffix) ?? NaN),
  ];
  return (
    scales.find((sizes) => sizes.every(Number.isFinite)) ?? prefixedSizes(suffixes.map(spelling))
  );
}

/** Among plain numbers, letters are a magnitude or a flag: whichever leaves the values alike. */
function factorAmongPlain(group: SuffixGroup, plain: SuffixGroup): number | undefined {
  const { suffix, typical } = group;
  const magnitude = MAGNITUDES.get(suffix);
  if (magnitude && (suffix.length > 1 || /k/i.test(suffix))) return magnitude;
  const ratio = (factor: number): number =>
    Math.exp(Math.abs(Math.log((factor * typical) / plain.typical)));
  const isUnitToo = magnitude !== undefined || secondsIn(suffix) > 0;
  if (mayBeFlag(group) && !(isUnitToo && ratio(1) > MOST_FLAGGED_RATIO)) return 1;
  // Kubernetes writes thousandths of a core as 250m.
  const factors = [magnitude ?? [], suffix === "m" ? 1e-3 : []].flat();
  return factors.find((factor) => ratio(factor) < MOST_SCALED_RATIO);
}

/** Brings the groups of a column to the unit of `target`, which is one of them. */
export function convertUnits(groups: readonly SuffixGroup[], target: SuffixGroup): Conversion {
  const plain = groups.find(({ suffix }) => suffix === "");
  const lettered = groups.filter((group) => group !== plain);
  const factors = new Map([[target.suffix, 1]]);
  const flags: string[] = [];
  const sizes = lettered.length > 0 && commonSizes(lettered.map(({ suffix }) => suffix));
  const areMagnitudes = lettered.every(({ suffix }) => MAGNITUDES.has(suffix));

  if (plain) {
    // 950, 1.2K and 3M need no comparing of sizes.
    const isPlainlyScaled = areMagnitudes && lettered.some(({ suffix }) => /^k/i.test(suffix));
    const own = (group: SuffixGroup): number | undefined => {
      if (group === plain) return 1;
      return isPlainlyScaled ? MAGNITUDES.get(group.suffix) : factorAmongPlain(group, plain);
    };
    const unit = own(target);
    for (const group of unit === undefined ? [] : groups) {
      const factor = own(group);
      if (factor !== undefined) factors.set(group.suffix, factor / (unit ?? 1));
      if (factor === 1 && group !== plain) flags.push(group.suffix);
    }
    if (unit !== undefined) return { factors, flags };
  }
  if (sizes && target !== plain) {
    const unit = sizes[lettered.indexOf(target)];
    lettered.forEach(({ suffix }, i) => factors.set(suffix, sizes[i] / unit));
  } else if (lettered.every(({ suffix, isJoined }) => !isJoined && /^[bdeprsu]+$/.test(suffix))) {
    for (const { suffix } of lettered) factors.set(suffix, 1);
    flags.push(...factors.keys());
  }
  return { factors, flags };
}

/** Plain numbers where the rest can be brought to them, and otherwise the commonest unit. */
export function chooseUnit(groups: readonly SuffixGroup[]): SuffixGroup {
  const plain = groups.find(({ suffix }) => suffix === "");
  if (plain && convertUnits(groups, plain).factors.size === groups.length) return plain;
  return groups.reduce((best, group) => (group.count > best.count ? group : best));
}
