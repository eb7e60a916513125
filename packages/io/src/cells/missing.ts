const WORDS = String.raw`na|n\/a|n\.a\.?|n\.d\.|-?nan|nat|null|none|nil|undefined|missing|no data|<na>|<nil>|\\n|\((?:na|null)\)`;
/** Statistical offices put a flag after the colon, or one in brackets in place of the value. */
const MARKS = String.raw`[-–—?.…*]+|: ?[a-z]{0,3}|\([dxs]\)|\[[cxz]\]`;
const SPREADSHEET_ERRORS = String.raw`#n\/a|#na|#nv|#(?:div\/0|value|ref|num|null)!|#name\?`;
const MISSING = new RegExp(`^(?:|${WORDS}|${MARKS}|${SPREADSHEET_ERRORS})$`, "i");

/** Whether trimmed text is a way of writing "no value". */
export function isMissingText(text: string): boolean {
  return text.length <= 9 && MISSING.test(text);
}
