import { Assumptions } from '../../assumptions';
import { camtrapReadings } from './camtrap';
import { delimited } from './delimited';
import type { Reading, TableFormat } from './format';
import { json } from './json';
import { parquet } from './parquet';
import { workbook } from './workbook';
import { xml } from './xml';

/** The first that recognises a file reads it. The last takes anything. */
const TABLE_FORMATS: TableFormat[] = [workbook, parquet, json, xml, delimited];

export async function readingsOf(
  bytes: Buffer,
  file: string,
  assumptions = new Assumptions(),
): Promise<Reading[]> {
  const read = (content: Buffer, name: string): Promise<Reading[]> =>
    (TABLE_FORMATS.find((format) => format.recognises(content)) as TableFormat).read(
      content,
      name,
      assumptions,
    );
  const readings = await read(bytes, file);
  return (await camtrapReadings(readings, file, read)) ?? readings;
}
