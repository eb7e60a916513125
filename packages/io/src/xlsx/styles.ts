import type { ZipEntry } from "../binary/zip.js";
import { visitXml } from "./xml.js";

/** What a number format makes of a number of days. */
export type TimeStyle = "date" | "clock" | "duration" | undefined;

/** The formats that ECMA-376 builds in, by number. Those from 27 on are Asian dates. */
function builtInStyle(id: number): TimeStyle {
  const isIn = (low: number, high: number): boolean => id >= low && id <= high;
  if (isIn(18, 21) || isIn(32, 33)) return "clock";
  if (isIn(45, 47)) return "duration";
  return isIn(14, 22) || isIn(27, 36) || isIn(50, 58) || isIn(71, 81) ? "date" : undefined;
}

function styleOfCode(code: string): TimeStyle {
  const bare = code.slice(0, 255).replace(/"[^"]*"|[\\_*].|General|AM\/PM/gi, "");
  if (/\[(h+|m+|s+)\]/i.test(bare)) return "duration";
  const letters = bare.replace(/\[[^\]]*\]/g, "").toLowerCase();
  if (/[dy]/.test(letters)) return "date";
  if (letters.includes("h")) return "clock";
  if (/m.?s|ss/.test(letters)) return "duration";
  return /^[^#0]*m[^#0]*$/.test(letters) ? "date" : undefined;
}

/** The style of each cell format, in the order that cells refer to them. */
export async function readStyles(entry: ZipEntry | undefined): Promise<TimeStyle[]> {
  const codes = new Map<number, string>();
  const styles: TimeStyle[] = [];
  let section = "";
  await visitXml(entry, {
    open(name, attribute) {
      if (["numFmts", "cellStyleXfs", "cellXfs", "dxfs"].includes(name)) section = name;
      if (name !== "numFmt" && name !== "xf") return;
      const id = Number(attribute("numFmtId"));
      if (section === "numFmts") codes.set(id, attribute("formatCode") ?? "");
      const code = codes.get(id);
      if (section === "cellXfs")
        styles.push(code === undefined ? builtInStyle(id) : styleOfCode(code));
    },
  });
  return styles;
}
