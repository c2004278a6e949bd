// What the table format and the container share. The library is loaded only when a Parquet file is met.
import { open } from 'node:fs/promises';
import type { FileMetaData } from 'hyparquet';
import { LIMITS } from '../../../api/limits';
import { number } from '../../../api/wording';

export type ParquetRow = Record<string, unknown>;

export interface ParquetFile {
  /** The columns that hold files: as Hugging Face's `{bytes, path}`, or as plain bytes. */
  fileColumns: string[];
  otherColumns: string[];
  /** By column, the names that Hugging Face gives to a class's numbers. */
  classNames: Map<string, unknown[]>;
  unpackedBytes: number;
  /** A group of rows at a time, with each class by its name. */
  groups(columns: string[]): AsyncGenerator<ParquetRow[]>;
}

function classNamesOf({ key_value_metadata: pairs = [] }: FileMetaData): Map<string, unknown[]> {
  const description = pairs.find(({ key }) => key === 'huggingface')?.value;
  const features: Record<string, { names?: unknown }> = JSON.parse(description ?? '{}').info?.features ?? {};
  return new Map(
    Object.entries(features).flatMap(([column, feature]) =>
      Array.isArray(feature?.names) ? [[column, feature.names]] : [],
    ),
  );
}

/** Parquet keeps a time in UTC, and pandas notes the zone in which it was meant. */
function zonesOf({ key_value_metadata: pairs = [] }: FileMetaData): [column: string, zone: string][] {
  const { columns = [] }: { columns?: { name: string; metadata?: { timezone?: string } }[] } = JSON.parse(
    pairs.find(({ key }) => key === 'pandas')?.value ?? '{}',
  );
  return columns.flatMap(({ name, metadata }): [string, string][] =>
    metadata?.timezone ? [[name, metadata.timezone]] : [],
  );
}

/** Returns the way to what a clock in the zone showed. Swedish writes a time as ISO does. */
function clockIn(timeZone: string): (time: Date) => Date | string {
  const [, sign, hours, minutes] = /^([+-])(\d\d):(\d\d)$/.exec(timeZone) ?? [];
  if (sign)
    return (time) =>
      new Date(time.getTime() + Number(sign + (60 * Number(hours) + Number(minutes))) * 60_000);
  return new Intl.DateTimeFormat('sv-SE', { timeZone, dateStyle: 'short', timeStyle: 'medium' }).format;
}

/** The shortest number that is the same in 32 bits. */
const asTyped = (value: number): number =>
  [6, 7, 8, 9]
    .map((digits) => Number(value.toPrecision(digits)))
    .find((each) => Math.fround(each) === value) ?? value;

const damaged = (): Error => new Error('the Parquet file is cut short or damaged');

export async function openParquet(path: string, byteLength: number): Promise<ParquetFile> {
  const { parquetMetadataAsync, parquetReadObjects, parquetSchema } = await import('hyparquet');
  const { compressors } = await import('hyparquet-compressors');
  async function slice(start: number, end = byteLength): Promise<ArrayBuffer> {
    const bytes = new Uint8Array(Math.min(end, byteLength) - start);
    const handle = await open(path);
    await handle.read(bytes, 0, bytes.length, start).finally(() => handle.close());
    return bytes.buffer;
  }
  const file = { byteLength, slice };
  const { metadata, columns, classNames, clocks } = await parquetMetadataAsync(file)
    .then((metadata) => ({
      metadata,
      columns: parquetSchema(metadata).children,
      classNames: classNamesOf(metadata),
      clocks: zonesOf(metadata).map(([column, zone]) => [column, clockIn(zone)] as const),
    }))
    .catch(() => Promise.reject(damaged()));
  const sizes = metadata.row_groups.map((group) => ({
    rows: Number(group.num_rows),
    bytes: Number(group.total_byte_size),
  }));
  if (sizes.reduce((rows, group) => rows + group.rows, 0) > LIMITS.items)
    throw new Error(`it has more rows than the limit of ${number(LIMITS.items)}`);
  if (sizes.some(({ bytes }) => bytes > LIMITS.fileBytes))
    throw new Error(
      `a group of its rows is over the limit of ${LIMITS.fileBytes / 1e9} GB; save it with a smaller row_group_size`,
    );
  const holdsFiles = ({ element, children }: (typeof columns)[number]): boolean =>
    children.some((child) => child.element.name === 'bytes') ||
    (element.type === 'BYTE_ARRAY' && !element.converted_type && !element.logical_type);
  const namesOf = (isFiles: boolean): string[] =>
    columns.filter((column) => holdsFiles(column) === isFiles).map(({ element }) => element.name);

  return {
    fileColumns: namesOf(true),
    otherColumns: namesOf(false),
    classNames,
    unpackedBytes: sizes.reduce((bytes, group) => bytes + group.bytes, 0),
    async *groups(wanted) {
      let rowStart = 0;
      for (const { rows: count } of sizes) {
        const options = {
          file,
          metadata,
          compressors,
          columns: wanted,
          utf8: false,
          rowStart,
          rowEnd: rowStart + count,
        };
        const rows: ParquetRow[] = await parquetReadObjects(options).catch(() => Promise.reject(damaged()));
        // −1 stands for a class that is not given.
        for (const [column, names] of classNames)
          for (const row of rows)
            if (/^(number|bigint)$/.test(typeof row[column]))
              row[column] = names[Number(row[column])] ?? null;
        for (const [column, clock] of clocks)
          for (const row of rows) if (row[column] instanceof Date) row[column] = clock(row[column]);
        for (const { name, type } of columns.map(({ element }) => element))
          if (type === 'FLOAT')
            for (const row of rows) if (typeof row[name] === 'number') row[name] = asTyped(row[name]);
        rowStart += count;
        yield rows;
      }
    },
  };
}
