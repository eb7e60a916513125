function group(digits: string): string {
  return digits.replace(/^-?\d{4,}/, (whole) => whole.replace(/\B(?=(\d{3})+$)/g, ","));
}

/** A number for people, the same in every locale. Whole digits are never rounded away. */
export function formatNumber(value: number, digits = 4): string {
  const size = Math.abs(value);
  if (!Number.isFinite(value)) return "";
  if (size !== 0 && (size < 1e-4 || size >= 1e15)) {
    return value
      .toExponential(digits - 1)
      .replace(/\.?0+e/, "e")
      .replace("e+", "e");
  }
  return group(size >= 10 ** digits ? value.toFixed(0) : String(Number(value.toPrecision(digits))));
}

/** Two numbers to one resolution, with enough digits to tell them apart. */
export function formatPair(first: number, second: number, least = 4): [string, string] {
  const largest = Math.max(Math.abs(first), Math.abs(second));
  const hidden = Math.log10(largest / Math.abs(second - first));
  const digits = Number.isFinite(hidden)
    ? Math.min(15, Math.max(least, Math.ceil(hidden) + least - 2))
    : least;
  const magnitude = (value: number): number => Math.floor(Math.log10(Math.abs(value)));
  function format(value: number): string {
    const kept = digits - (magnitude(largest) - magnitude(value));
    // A number that is negligible beside the other is noise about zero, unless it is large itself.
    if (!(kept > 0) && Math.abs(value) < 1) return "0";
    return formatNumber(value, Math.max(kept, 2));
  }
  return [format(first), format(second)];
}

export function formatSigned(value: number, digits = 4): string {
  return (value > 0 ? "+" : "") + formatNumber(value, digits);
}

/** "1 change", "2,000 rows". */
export function formatCount(count: number, noun: string): string {
  return `${group(String(count))} ${noun}${count === 1 ? "" : "s"}`;
}
