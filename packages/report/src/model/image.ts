import { encode } from "fast-png";
import { HEAT_HIGH, HEAT_LOW } from "../draw/theme.js";

/** Few shades keep the image of noisy data small. */
const SHADES = 12;

function channels(colour: string): number[] {
  return [1, 3, 5].map((at) => parseInt(colour.slice(at, at + 2), 16));
}

/**
 * A PNG data URL of values from -1 to 1, row by row. Size shows as opacity, so that one image
 * suits both light and dark pages.
 */
export function heatImage(values: Float64Array, width: number): string {
  const palette = Array.from({ length: 2 * SHADES + 1 }, (_, entry) => [
    ...channels(entry < SHADES ? HEAT_LOW : HEAT_HIGH),
    // fast-png misplaces the opacities if any but the last entries is fully opaque.
    Math.round((254 * Math.abs(entry - SHADES)) / SHADES),
  ]);
  const data = Uint8Array.from(
    values,
    (value) => SHADES + Math.round(SHADES * Math.max(-1, Math.min(1, value || 0))),
  );
  const png = encode({ width, height: values.length / width, data, channels: 1, palette });
  return `data:image/png;base64,${btoa(Array.from(png, (byte) => String.fromCharCode(byte)).join(""))}`;
}
