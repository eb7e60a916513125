import type { Random } from "@breakline/core-stats";

/** A standard normal draw within `[low, high]`, by rejection from whichever proposal fits. */
export function truncatedNormal(low: number, high: number, random: Random): number {
  if (high <= 0 && low < 0) return -truncatedNormal(-high, -low, random);
  const nearest = Math.max(0, low);
  if ((high - low) * Math.max(0.5, nearest) < 1) {
    for (;;) {
      const draw = low + (high - low) * random.uniform();
      if (2 * random.exponential() >= draw * draw - nearest * nearest) return draw;
    }
  }
  if (low < 0.3) {
    for (;;) {
      const draw = low < 0 ? random.normal() : Math.abs(random.normal());
      if (draw >= low && draw <= high) return draw;
    }
  }
  const rate = (low + Math.sqrt(low * low + 4)) / 2;
  for (;;) {
    const draw = low + random.exponential() / rate;
    if (draw <= high && 2 * random.exponential() >= (draw - rate) ** 2) return draw;
  }
}
