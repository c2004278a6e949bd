import { LIMITS } from '../../../../api/limits';
import { openParquet, type ParquetRow } from '../../containers/parquet-file';
import { readingOfRecords, type TableFormat } from './format';

export const parquet: TableFormat = {
  recognises: (bytes) => bytes.toString('latin1', 0, 4) === 'PAR1' && bytes.includes(0),
  async read(bytes, file) {
    const { unpackedBytes, fileColumns, otherColumns, groups } = await openParquet(file, bytes.length);
    if (unpackedBytes > LIMITS.unpackedTableBytes)
      throw new Error(`it unpacks to more than the limit of ${LIMITS.unpackedTableBytes / 1e6} MB`);
    const records: ParquetRow[][] = [];
    for await (const rows of groups([...fileColumns, ...otherColumns])) records.push(rows);
    return [readingOfRecords(records.flat())];
  },
};
