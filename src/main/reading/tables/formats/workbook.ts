import { LIMITS } from '../../../../api/limits';
import { readSlice } from '../../containers/slices';
import { listZip } from '../../containers/zip';
import { type Reading, readingOfRows, type TableFormat } from './format';
import { elementsNamed, parseXml } from './xml';

const OLD_OFFICE = 'd0cf11e0';
const ZIP = '504b0304';

/** A cell that spans several rows is seen in each of them, and stored in the first alone. */
function fillMergedCells(rows: unknown[][], sheet: string): void {
  for (const [, letters, top, bottom] of sheet.matchAll(/mergeCell ref="([A-Z]+)(\d+):[A-Z]+(\d+)"/g)) {
    const column = [...letters].reduce((place, letter) => 26 * place + letter.charCodeAt(0) - 64, 0) - 1;
    for (const row of rows.slice(Number(top), Number(bottom))) row[column] ??= rows[Number(top) - 1][column];
  }
}

/** Excel: a reading for each sheet. */
export const workbook: TableFormat = {
  recognises: (bytes) => [OLD_OFFICE, ZIP].includes(bytes.toString('hex', 0, 4)),
  async read(bytes, file) {
    if (bytes.toString('hex', 0, 4) === OLD_OFFICE)
      throw new Error('it is an old or encrypted Excel file; save it as .xlsx or CSV');
    let unpackedBytes = 0;
    function claim(_entries: number, entryBytes: number): void {
      unpackedBytes += entryBytes;
      if (unpackedBytes > LIMITS.unpackedTableBytes)
        throw new Error(`it unpacks to more than the limit of ${LIMITS.unpackedTableBytes / 1e6} MB`);
    }
    const entries = await listZip(file, { claim, guess() {} });
    if (!entries.some(({ name }) => name === 'xl/workbook.xml'))
      throw new Error('it is not an .xlsx workbook; save it as one, or as CSV');
    const { default: readWorkbook } = await import('read-excel-file/node');
    const sheets = await readWorkbook(bytes).catch(() =>
      Promise.reject(new Error('the workbook is damaged; save it again')),
    );
    async function part(name: string): Promise<string> {
      const entry = entries.find((each) => each.name === name);
      return entry ? (await readSlice(entry.slice, entry.bytes)).toString() : '';
    }
    const listed = async (name: string, element: string): Promise<Record<string, string>[]> =>
      elementsNamed(parseXml((await part(name)).replace(/(<\/?| )\w+:/g, '$1')), element) as Record<
        string,
        string
      >[];
    const described = await listed('xl/workbook.xml', 'sheet');
    const links = await listed('xl/_rels/workbook.xml.rels', 'Relationship');
    const readings: Reading[] = [];
    for (const { sheet: name, data } of sheets) {
      const { id, state = 'visible' } = described.find((each) => each.name === name) ?? {};
      const target = links.find(({ Id }) => Id === id)?.Target ?? '';
      fillMergedCells(data, await part(target.startsWith('/') ? target.slice(1) : `xl/${target}`));
      readings.push({ ...readingOfRows(data), sheet: { name, isHidden: state !== 'visible' } });
    }
    return readings;
  },
};
