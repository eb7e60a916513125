import type { Better } from "./run.js";
import { standardUnit } from "./units.js";

const anyOf = (words: string): RegExp => new RegExp(`\\b(${words.replace(/\s+/g, "|")})\\b`, "g");

/** Bad at any rate. */
const FAULTS = anyOf("errors? fail(ed|ures?)? miss(es)? faults? timeouts? drop(s|ped) stalls?");
const HIGHER = anyOf(`ops throughput thrpt [qrtf]ps iops [kmg]bps hz bandwidth speed speedup score
  accuracy precision recall coverage hits? [mgt]?flops rate`);
const LOWER =
  anyOf(`time latency duration elapsed delay [nuµm]s [num]?secs? (nano|micro|milli)?seconds?
  p\\d+ bytes [kmg]i?b size memory mem rss heap alloc(s|ations?|ated)? cpu cycles instructions loss cost`);
/** As in "requests per second", "MB/s" and "ops_sec", but not "wall_sec". */
const PER_TIME =
  /\bper (m?s|sec|second|min|minute)\b|\b(ops|[kmg]i?b|reqs?|tx|rows|items) (s|sec)\b/g;

function wordsOf(name: string): string {
  return name
    .replace(/(?<=\p{Ll})(?=\p{Lu}(?!\b))/gu, " ")
    .toLowerCase()
    .replaceAll("/", " per ")
    .replace(/[^\p{L}\d]+/gu, " ");
}

/** The last telling word decides, as in "ops latency" and "cpu throughput". */
function betterByName(name: string): Better | undefined {
  const words = wordsOf(name).replace(PER_TIME, "throughput");
  const last = (pattern: RegExp): number => [...words.matchAll(pattern)].at(-1)?.index ?? -1;
  if (last(FAULTS) >= 0) return "lower";
  if (last(HIGHER) === last(LOWER)) return undefined;
  return last(HIGHER) > last(LOWER) ? "higher" : "lower";
}

/** Which way is better, from the unit, or else from the first of the names that tells. */
export function whichIsBetter(unit: string | undefined, ...names: string[]): Better | undefined {
  const standard = unit ? standardUnit(unit).unit : "";
  const texts = [standard === "s" || standard === "B" ? "size" : standard, ...names];
  return texts.map(betterByName).find((better) => better !== undefined);
}
