const MISSING =
  /^(|na|n\/a|n\.a\.|-?nan|nat|null|none|nil|undefined|missing|<na>|\\n|[-–—?.]|--|\.\.|#n\/a|#na|#nv|#(div\/0|value|ref|num|null)!|#name\?)$/i;

/** Whether trimmed text is a way of writing "no value". */
export function isMissingText(text: string): boolean {
  return text.length <= 9 && MISSING.test(text);
}
