// The one stage between every reader of annotations and the cut. It knows no format, and accounts for every entry.

import { basename } from 'node:path';
import type { Assume, Assumption } from '../../../api/assumptions';
import type { Skipped } from '../../../api/imports';
import { ENTRY, leftOutText, type Tally } from '../../../api/tally';
import type { Warning } from '../../../api/warnings';
import { counted } from '../../../api/wording';
import { groupBy, sum } from '../../../model/numeric/arrays';
import { UserError } from '../../../model/user-error';
import { requireRoom } from '../../originals/pictures';
import { isShape } from '../../reading/annotations/format';
import { Assumptions } from '../../reading/assumptions';
import { Guesses } from '../../reading/guesses';
import { Tallier } from '../../reading/tallier';
import { locateSource } from '../../reading/walk';
import { itemPaths } from '../../store/items/items';
import { allPictures, cutPictures } from '../../store/items/regions';
import type { Project } from '../../store/project/project';
import { readOrigin } from '../../store/sources/sources';
import type { JobContext } from '../../workers/job';
import { chooseQuestion } from '../question';
import { gatherSheets, leaveOutSheet, type Telling } from './annotations/gather';
import { readMarks } from './annotations/marks';
import { type MovedSheet, type Placing, placeSheets, shapesOfObjects } from './annotations/placing';
import { movesOf } from './annotations/way-up';
import type { Kept, RegionPlan } from './cut';

export interface AnnotationPlan extends RegionPlan {
  arePoints: boolean;
  skipped: Skipped[];
  assumptions: Assumption[];
  warnings: Warning[];
  /** As it is planned, or else as it came out, by what was kept of each picture. */
  tally(kept?: Map<number, Kept>): Tally;
}

const shapesIn = (placing: Placing): { className?: string }[] =>
  'labels' in placing ? placing.labels : placing.objects;

function tallyOf(
  project: Project,
  planned: Tallier,
  placings: Map<number, Placing>,
  kept?: Map<number, Kept>,
): Tally {
  if (!kept) return planned.tally(sum([...placings.values()].map((placing) => shapesIn(placing).length)));
  const tallier = planned.copy();
  for (const [picture, placing] of placings) {
    const own = kept.get(picture);
    const { length } = shapesIn(placing);
    if (own?.saved === length) continue;
    const first = `one for ${itemPaths(project, [picture])[0]}`;
    if (!own) tallier.leaveOut('is on a picture that could not be read', first, length);
    else {
      tallier.leaveOut('is a region that you deleted', first, own.deleted);
      tallier.leaveOut('lies where another region is', first, length - own.saved - own.deleted);
    }
  }
  return tallier.tally(sum([...kept.values()].map(({ saved }) => saved)));
}

function wholeWarning(project: Project, annotated: Map<number, unknown>, files: Set<string>): Warning[] {
  const cut = new Set(cutPictures(project));
  const whole = allPictures(project).filter(
    (id) => !annotated.has(id) && !cut.has(id) && !files.has(readOrigin(project, id).file),
  );
  const message = `${counted(whole.length, 'picture has', 'pictures have')} no annotations and will stay whole, such as ${itemPaths(project, whole.slice(0, 1))}.`;
  return whole.length > 0 ? [{ code: 'whole-pictures', message }] : [];
}

function whyNothing(from: string, { skipped: [first], tallier }: Telling): UserError {
  const [leftOut] = tallier.tally(0).leftOut;
  if (first) return new UserError(`No annotation could be used. ${first.path}: ${first.reason}.`);
  if (leftOut) return new UserError(`No annotation could be used. ${leftOutText(leftOut, ENTRY)}`);
  return new UserError(
    `${from} holds no annotations. Skewmix reads COCO, Pascal VOC, YOLO, LabelMe, CVAT, Label Studio, MegaDetector, GeoJSON, tables of boxes or points, and masks.`,
  );
}

export async function annotationPlan(
  project: Project,
  job: JobContext,
  { from, question, assume }: { from: string; question?: string; assume?: Assume },
): Promise<AnnotationPlan> {
  const notes = new Guesses();
  const telling: Telling = {
    assumptions: new Assumptions(assume),
    tallier: new Tallier(),
    skipped: [],
    note: (file, clause) => notes.add(basename(file), [{ code: clause, clause }]),
  };
  const { assumptions, tallier, skipped } = telling;
  const gathered = await gatherSheets(project, job, locateSource(from).location, telling);
  const sheets = gathered.map(({ sheet }) => sheet);
  const shapes = sheets.flatMap(({ annotations }) => annotations.filter(isShape));
  requireRoom(shapes.length, 'Read a part of the annotations.');
  const marked = readMarks(sheets, assumptions);
  const moved = (await movesOf(project, job, gathered, assumptions)).flatMap((move, i): MovedSheet[] => {
    const { sheet, picture, extent, classes } = gathered[i];
    if (move) return [{ ...gathered[i], move }];
    const reason = 'is for a picture of another shape';
    leaveOutSheet(tallier, sheet, reason);
    tallier.leaveOut(reason, `one of ${basename(sheet.file)}`, classes?.length ?? 0);
    skipped.push({
      path: itemPaths(project, [picture])[0],
      reason: `it is ${extent.width}×${extent.height}, and its annotations are for a picture of ${sheet.extent?.width}×${sheet.extent?.height}`,
    });
    return [];
  });
  if (moved.length === 0) throw whyNothing(from, telling);
  const placings = new Map(
    [...groupBy(moved, ({ picture }) => picture)].map(([picture, own]) => [
      picture,
      placeSheets(project, own, marked, telling),
    ]),
  );
  const classes = new Set(
    [...placings.values()].flatMap(shapesIn).flatMap(({ className }) => className ?? []),
  );
  return {
    question: chooseQuestion(project, question, [...classes]),
    arePoints: shapes.length > 0 && shapes.every(({ outline }) => outline.length === 1),
    pictures: [...placings.keys()].sort((a, b) => a - b),
    async planFor(id, file) {
      const placing = placings.get(id) as Placing;
      return 'labels' in placing
        ? { areLabels: true, shapes: placing.labels }
        : { shapes: await shapesOfObjects(job, file, placing.objects) };
    },
    skipped,
    assumptions: assumptions.made,
    warnings: [
      ...assumptions.warnings,
      ...notes.warnings.map(({ message }) => ({ code: 'annotations-read', message })),
      ...wholeWarning(project, placings, new Set(sheets.map(({ file }) => file))),
    ],
    tally: (kept) => tallyOf(project, tallier, placings, kept),
  };
}
