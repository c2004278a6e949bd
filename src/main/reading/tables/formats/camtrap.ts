// Camtrap DP keeps what was seen, the files and the places in three tables, which are joined here.
import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { dirname, extname, join } from 'node:path';
import { groupBy } from '../../../../model/numeric/arrays';
import { type Reading, readingOfRecords } from './format';

/** By headings in lower case, without their spaces. */
type Row = Record<string, string | undefined>;

const keyOf = (heading: string): string => heading.toLowerCase().replace(/[\s_]/g, '');
/** A spreadsheet may have left a title above the header. */
const HEADER_WITHIN = 20;

function rowsWith(readings: Reading[], heading: string): Row[] | null {
  for (const reading of readings) {
    const at = reading.rows(HEADER_WITHIN).findIndex((row) => row.map(keyOf).includes(heading));
    if (at < 0) continue;
    const [header, ...rows] = reading.rows().slice(at);
    return rows.map((cells) =>
      Object.fromEntries(header.map((each, i) => [keyOf(each), cells[i] === 'NA' ? '' : cells[i]])),
    );
  }
  return null;
}

/** Null for any other table. */
export async function camtrapReadings(
  readings: Reading[],
  file: string,
  read: (bytes: Buffer, file: string) => Promise<Reading[]>,
): Promise<Reading[] | null> {
  async function beside(name: string, heading: string): Promise<Row[] | null> {
    const other = [extname(file), '.csv']
      .map((ending) => join(dirname(file), name + ending))
      .find((each) => existsSync(each));
    return other ? rowsWith(await read(await readFile(other), other), heading) : null;
  }
  const observations = file.endsWith('datapackage.json')
    ? await beside('observations', 'observationtype')
    : rowsWith(readings, 'observationtype');
  if (!observations?.some((row) => row.deploymentid && !row.filepath && !row.filename)) return null;
  const media = await beside('media', 'mediaid');
  if (!media)
    throw new Error(
      'it is part of a Camtrap DP package, which names its files in media.csv; put that beside it',
    );
  const sites = new Map(
    (await beside('deployments', 'deploymentid'))?.map((row) => [row.deploymentid, row.locationname]),
  );
  const ofMedia = groupBy(observations, (row) => row.mediaid || null);
  const events = groupBy(ofMedia.get(null) ?? [], (row) => row.deploymentid);
  const time = (text = ''): number => Date.parse(text);
  const records = media.flatMap(({ mediaid = '', deploymentid, timestamp, filepath = '', filename }) => {
    // What was seen in an event stands for each of its frames that has no observation of its own.
    const seen =
      ofMedia.get(mediaid) ??
      events
        .get(deploymentid)
        ?.filter((row) => time(row.eventstart) <= time(timestamp) && time(timestamp) <= time(row.eventend));
    const isMachines = ({ classificationmethod }: Row): boolean => classificationmethod === 'machine';
    const peoples = seen?.filter((row) => !isMachines(row)) ?? [];
    const kept = peoples.length > 0 ? peoples : (seen ?? []);
    return {
      path: filepath.includes('://') ? filename || filepath : filepath,
      label: kept.flatMap(
        ({ scientificname, observationtype: type = '' }) => scientificname || (/^un/.test(type) ? [] : type),
      ),
      method: kept[0]?.classificationmethod,
      deployment: deploymentid,
      site: sites.get(deploymentid),
      date: timestamp,
    };
  });
  return [readingOfRecords(records)];
}
