import { LIMITS } from '../../../../api/limits';
import { listZip } from '../../containers/zip';
import { readingOfRows, type TableFormat } from './format';

const OLD_OFFICE = 'd0cf11e0';
const ZIP = '504b0304';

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
    const sheets = await readWorkbook(bytes).catch(() => Promise.reject(new Error('the workbook is damaged; save it again')));
    return sheets.map(({ data }) => readingOfRows(data));
  },
};
