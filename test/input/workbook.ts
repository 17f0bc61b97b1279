/** The least of an xlsx file, written from ECMA-376. */
import { strToU8, zipSync } from 'fflate';
import type { Bar } from './samples.js';

/** A title, a header of shared strings in columns B and D, and a formula for each close. */
export function sheetOf(bars: Bar[], from1904 = false) {
  const origin = from1904 ? Date.UTC(1904, 0, 1) : Date.UTC(1899, 11, 30);
  const rows = bars.map(
    ({ time, close }, index) =>
      `<row r="${index + 4}"><c r="B${index + 4}" s="1"><v>${(time - origin) / 86_400_000}</v></c><c r="C${index + 4}"/>` +
      `<c r="D${index + 4}" s="2"><f>1*${close}</f><v>${close}</v></c></row>`,
  );
  const title = '<row r="1"><c r="A1" t="inlineStr"><is><t>Report</t></is></c></row><row r="2"/>';
  return `${title}<row r="3"><c r="B3" t="s"><v>0</v></c><c r="D3" t="s"><v>1</v></c></row>${rows.join('')}`;
}

export function workbook(sheets: Record<string, string>, from1904 = false, merged: string[] = []) {
  const names = Object.keys(sheets);
  const parts = {
    'xl/workbook.xml': `<workbook><workbookPr date1904="${from1904}"/><sheets>${names.map((name) => `<sheet name="${name}" sheetId="9" r:id="id${name}"/>`).join('')}</sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': `<Relationships>${names.map((name) => `<Relationship Target="/xl/worksheets/${name}.xml" Id="id${name}"/>`).join('')}</Relationships>`,
    'xl/sharedStrings.xml':
      '<sst><si><t>When</t></si><si><r><t xml:space="preserve">Close </t></r><r><t>S&amp;P</t></r></si></sst>',
    'xl/styles.xml':
      '<styleSheet><numFmts><numFmt numFmtId="164" formatCode="d\\-mmm\\-yy"/><numFmt numFmtId="165" formatCode="[Red]0.00&quot; USD&quot;"/></numFmts>' +
      '<cellXfs><xf numFmtId="0"/><xf numFmtId="164"><alignment/></xf><xf numFmtId="165"/></cellXfs></styleSheet>',
    ...Object.fromEntries(
      names.map((name) => [
        `xl/worksheets/${name}.xml`,
        `<worksheet><sheetData>${sheets[name]}</sheetData><mergeCells>${merged.map((region) => `<mergeCell ref="${region}"/>`).join('')}</mergeCells></worksheet>`,
      ]),
    ),
  };
  return zipSync(Object.fromEntries(Object.entries(parts).map(([name, xml]) => [name, strToU8(xml)])));
}
