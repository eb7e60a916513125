/** A number as written, read under each decimal mark; NaN where that mark cannot be meant. */
export interface NumberReadings {
  readonly point: number;
  readonly comma: number;
}

const LONGEST_NUMBER = 400;
const CURRENCY_CODES = "USD|EUR|GBP|CHF|JPY|CNY|INR|CAD|AUD|NZD|SEK|NOK|DKK|PLN|CZK|BRL|MXN|ZAR";
const UNIT = `(?:(?:US|[ACR])?\\p{Sc}(?:US|GB)?|%|${CURRENCY_CODES}|kr\\.?|zł|Kč)`;
const DECORATED = new RegExp(
  `^([-+]?) ?(?:${UNIT} ?)?([-+]?)([\\d.,](?:[\\d.,' ]*[\\d.,])?)(e[-+]?\\d+)?(?: ?${UNIT})?(-?)$`,
  "iu",
);

/** Groups of three, or the lakhs and crores of India. */
function digitsPattern(decimal: string, group: string): RegExp {
  const grouped = `[1-9]\\d{0,2}(?:[${group}' ]\\d{3})+|[1-9]\\d?(?:[${group}]\\d\\d)+[${group}]\\d{3}`;
  return new RegExp(`^(?=.*\\d)(\\d*|${grouped})(?:[${decimal}](\\d*))?$`);
}

const WITH_POINT = /* @__PURE__ */ digitsPattern(".", ",");
const WITH_COMMA = /* @__PURE__ */ digitsPattern(",", ".");

const POWERS_OF_TEN = /* @__PURE__ */ Float64Array.from({ length: 16 }, (_, power) =>
  Number(`1e${power}`),
);

/** Up to 15 digits are exact as a whole number, so one division rounds as `Number` does. Else NaN. */
function shortDecimal(text: string): number {
  const start = text.charCodeAt(0) === 45 ? 1 : 0;
  let whole = 0;
  let point = -1;
  for (let at = start; at < text.length; at++) {
    const digit = text.charCodeAt(at) - 48;
    if (digit >= 0 && digit <= 9) whole = whole * 10 + digit;
    else if (digit === -2 && point < 0) point = at;
    else return NaN;
  }
  return (start ? -whole : whole) / POWERS_OF_TEN[point < 0 ? 0 : text.length - 1 - point];
}

/** A decimal number as programs write it, or NaN. Unlike `Number`, it takes no "" and no "0x1F". */
export function plainNumber(text: string): number {
  const last = text.charCodeAt(text.length - 1);
  if (!(last >= 48 && last <= 57) || text.charCodeAt(0) <= 32) return NaN;
  const short = text.length <= 15 ? shortDecimal(text) : NaN;
  if (!Number.isNaN(short)) return short;
  // Number is slow to turn down the dates and times that fill whole columns.
  if (text[text.length - 3] === ":" || (text[4] === "-" && text[7] === "-")) return NaN;
  const second = text.charCodeAt(1) | 32;
  const hasRadix = second === 120 || second === 111 || second === 98;
  return hasRadix ? NaN : Number(text);
}

/** Whether a plain number would be a whole one where the point groups thousands, as in 1.234. */
export function mayGroupThousands(text: string): boolean {
  return /^[-+]?[1-9]\d{0,2}\.\d{3}$/.test(text);
}

function readDigits(digits: string, pattern: RegExp, exponent: string): number {
  const match = pattern.exec(digits);
  return match ? Number(`${match[1].replace(/\D/g, "")}.${match[2] ?? ""}0${exponent}`) : NaN;
}

/** Reads trimmed text with any grouping, currency or percent sign, and way of marking a negative. */
export function readNumber(text: string): NumberReadings | undefined {
  if (text.length > LONGEST_NUMBER) return undefined;
  // The usual case in a long file with decimal commas.
  if (/^-?\d+,(\d\d?|\d{4,})$/.test(text))
    return { point: NaN, comma: Number(text.replace(",", ".")) };
  const ascii = /^[ -~]*$/.test(text)
    ? text
    : text
        .normalize("NFKC")
        .replace(/[−‐‒–]/g, "-")
        .replaceAll("’", "'");
  if (/^[-+]?(inf|infinity|∞)$/i.test(ascii)) {
    const infinite = ascii.startsWith("-") ? -Infinity : Infinity;
    return { point: infinite, comma: infinite };
  }
  const bracketed = /^([^\d(]{0,4})\((.+)\)$/.exec(ascii);
  const match = DECORATED.exec(bracketed ? `-${bracketed[1]}${bracketed[2]}` : ascii);
  if (!match) return undefined;
  const [, outerSign, innerSign, digits, exponent = "", trailingSign] = match;
  const signs = outerSign + innerSign + trailingSign;
  if (signs.length > 1) return undefined;
  const sign = signs === "-" ? -1 : 1;
  const point = sign * readDigits(digits, WITH_POINT, exponent);
  const comma = sign * readDigits(digits, WITH_COMMA, exponent);
  return Number.isNaN(point) && Number.isNaN(comma) ? undefined : { point, comma };
}
