import { delimited } from './delimited';
import type { Reading, TableFormat } from './format';
import { json } from './json';
import { parquet } from './parquet';
import { workbook } from './workbook';

/** The first that recognises a file reads it. The last takes anything. */
const TABLE_FORMATS: TableFormat[] = [workbook, parquet, json, delimited];

export const readingsOf = (bytes: Buffer, file: string): Promise<Reading[]> =>
  (TABLE_FORMATS.find((format) => format.recognises(bytes)) as TableFormat).read(bytes, file);
