// Reads all the files of a set, and matches what they say to a project's pictures.
import { basename } from 'node:path';
import type { Skipped } from '../../../../api/imports';
import type { Box } from '../../../../model/regions/outlines';
import { readSheets, type Sheet } from '../../../reading/annotations/files';
import { isShape, type Reading } from '../../../reading/annotations/format';
import { Shelf } from '../../../reading/annotations/shelf';
import type { Tallier } from '../../../reading/tallier';
import { knownItems } from '../../../store/items/located-items';
import { regionsOf } from '../../../store/items/regions';
import type { Project } from '../../../store/project/project';
import { readOrigin } from '../../../store/sources/sources';
import type { JobContext } from '../../../workers/job';
import { maskSheets, type ReadMask, readMasks } from './masks';
import { matchSheets } from './matching';
import type { MatchedSheet } from './way-up';

/** What is told to the user about one set. */
export interface Telling extends Reading {
  tallier: Tallier;
  skipped: Skipped[];
}

/** With `classes`, it is a mask that gives a class to each of the picture's tiles. */
export type Gathered = MatchedSheet & Pick<ReadMask, 'classes'>;

export const entryName = ({ file, name }: Sheet, place: number): string =>
  `entry ${place + 1} ${basename(file).startsWith(name) ? `of ${basename(file)}` : `for ${name}`}`;

/** An entry that has a reason of its own keeps it. */
export function leaveOutSheet(tallier: Tallier, sheet: Sheet, reason: string): void {
  for (const [place, each] of sheet.annotations.entries())
    tallier.leaveOut(isShape(each) ? reason : each.reason, entryName(sheet, place));
}

function tileShares(project: Project, picture: number): Box[] {
  const { width, height } = readOrigin(project, picture);
  return regionsOf(project, picture)
    .filter(({ outline }) => !outline)
    .map(({ box: { x, y, w, h } }) => ({ x: x / width, y: y / height, w: w / width, h: h / height }));
}

export async function gatherSheets(
  project: Project,
  job: JobContext,
  location: string,
  telling: Telling,
): Promise<Gathered[]> {
  const { tallier, skipped, note } = telling;
  const shelf = await Shelf.at(location, job.signal);
  const documents = await readSheets(shelf, telling);
  for (const each of documents.skipped) skipped.push(each);

  function match(sheets: Sheet[]): MatchedSheet[] {
    return matchSheets(knownItems(project), sheets).flatMap(({ items: [item, second], rival }, i) => {
      const sheet = sheets[i];
      if (item && !second) {
        if (rival && sheet.annotations.length > 0)
          note(
            sheet.file,
            'it names another picture, and was taken to have been renamed with the one whose name it has',
          );
        const { width, height } = readOrigin(project, item.id);
        return { sheet, picture: item.id, extent: { width, height } };
      }
      const why = second ? `could be ${item.path} or ${second.path}` : 'is no picture of this project';
      skipped.push({ path: basename(sheet.file), reason: `"${sheet.name}" ${why}` });
      leaveOutSheet(
        tallier,
        sheet,
        `is for a picture that ${second ? 'could be any of several' : 'is not in this project'}`,
      );
      return [];
    });
  }

  for (const sheet of documents.sheets) {
    tallier.entries += sheet.annotations.length;
    if (sheet.isUnfinished) leaveOutSheet(tallier, sheet, 'is from unfinished work');
  }
  const described = match(documents.sheets.filter(({ isUnfinished }) => !isUnfinished));
  const drawnOn = new Set(
    described.flatMap(({ sheet, picture }) => (sheet.annotations.some(isShape) ? picture : [])),
  );
  const wanted = match(maskSheets(shelf, location, documents.sheets.length === 0)).filter(
    ({ sheet, picture }) => {
      if (drawnOn.has(picture))
        note(sheet.file, 'this mask was not read, because another file gives its picture’s objects');
      return !drawnOn.has(picture);
    },
  );
  const extents = new Map(wanted.map(({ picture, extent }) => [picture, extent]));
  const masks = await readMasks(
    job,
    shelf,
    wanted.map(({ sheet, picture }) => ({ sheet, picture, boxes: tileShares(project, picture) })),
    telling,
  );
  const gathered: Gathered[] = described;
  for (const { sheet, picture, classes, problem } of masks) {
    tallier.entries += (classes ?? sheet.annotations).length;
    if (problem) skipped.push({ path: sheet.file, reason: problem });
    else gathered.push({ sheet, picture, classes, extent: extents.get(picture) as Gathered['extent'] });
  }
  return gathered;
}
