import { strToU8, zipSync } from "fflate";

/** An xlsx file with these sheets, whose `rows` are XML. Style 1 is a date. */
export function workbookOf(sheets, properties = "", level = 6) {
  const list = (write) => sheets.map(write).join("");
  const parts = {
    "xl/workbook.xml": `<workbook><workbookPr ${properties}/><sheets>${list(({ name, state = "visible" }, i) => `<sheet name="${name}" state="${state}" r:id="r${i}"/>`)}</sheets></workbook>`,
    "xl/_rels/workbook.xml.rels": `<Relationships>${list(({ kind = "worksheet" }, i) => `<Relationship Id="r${i}" Type="types/${kind}" Target="/xl/s${i}.xml"/>`)}</Relationships>`,
    "xl/styles.xml":
      '<styleSheet><numFmts><numFmt numFmtId="164" formatCode="[$-409]d\\-mmm;@"/></numFmts><cellXfs><xf numFmtId="0"/><xf numFmtId="164"/></cellXfs></styleSheet>',
    ...Object.fromEntries(
      sheets.map(({ rows }, i) => [
        `xl/s${i}.xml`,
        `<x:worksheet><x:sheetData>${rows}</x:sheetData></x:worksheet>`,
      ]),
    ),
  };
  const files = Object.entries(parts).map(([name, xml]) => [name, strToU8(xml)]);
  return zipSync(Object.fromEntries(files), { level });
}
