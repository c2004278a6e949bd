// What a user can ask of a project's regions.

import type { Skipped } from '../../../api/imports';
import type { CutRecipe, CutReport, CutSurvey, Cutting, RegionSource } from '../../../api/regions';
import { ENTRY, leftOutText, leftOutWarnings } from '../../../api/tally';
import { range, sum } from '../../../model/numeric/arrays';
import { type Box, cornersOf, countTiles, matchBoxes } from '../../../model/regions/outlines';
import { UserError } from '../../../model/user-error';
import {
  commonFrame,
  NO_OBJECTS,
  otherWays,
  type PictureFile,
  pictureFile,
  requireRoom,
  shapesBy,
  USUAL_FINDER,
} from '../../originals/pictures';
import { edit, Step } from '../../store/history/writer';
import {
  allPictures,
  clearRegions,
  countCut,
  countRegions,
  cutPictures,
  inheritLabels,
  readCutting,
  regionsOf,
  saveCutting,
  saveMeasures,
} from '../../store/items/regions';
import type { Project } from '../../store/project/project';
import { readOrigins } from '../../store/sources/sources';
import type { JobContext } from '../../workers/job';
import { type AnnotationPlan, annotationPlan } from './annotation-plan';
import { cutByPlan, type PicturePlan, type RegionPlan, recipePlan, unlessUnread, unreadText } from './cut';

/** The frame of the objects is taken from this many pictures. */
const SAMPLED = 8;
const PREVIEWED = 3;
/** The finder stands in for annotations on new pictures, if it finds this share of their objects. */
const LEAST_AGREEMENT = 0.7;

async function planOf(
  project: Project,
  job: JobContext,
  source: RegionSource,
): Promise<RegionPlan & Pick<CutReport, 'skipped' | 'warnings'> & Partial<AnnotationPlan>> {
  const pictures = allPictures(project);
  if (pictures.length === 0) throw new UserError('There are no pictures to cut. Import some first.');
  if (source.kind === 'annotations') return annotationPlan(project, job, source);
  if (source.kind === 'tiles')
    requireRoom(
      sum(readOrigins(project, pictures).map((origin) => countTiles(origin, source))),
      'Choose larger tiles, or less overlap.',
    );
  return { ...recipePlan(job, pictures, source), skipped: [], warnings: [] };
}

type Sampled = PicturePlan & { id: number; file: PictureFile };

/** Spread over the pictures. */
async function sampleOf(
  project: Project,
  job: JobContext,
  { pictures, planFor }: RegionPlan,
  most: number,
  unread: Skipped[] = [],
): Promise<Sampled[]> {
  const count = Math.min(most, pictures.length);
  const plans = range(count).map((i) => {
    const id = pictures[Math.floor((i * pictures.length) / count)];
    return unlessUnread({ project }, id, unread, async () => {
      const file = await pictureFile(project, job, id);
      return { id, file, ...(await planFor(id, file)) };
    });
  });
  return (await Promise.all(plans)).filter((plan) => plan !== null);
}

const boxesOf = ({ shapes }: PicturePlan): Box[] => shapes.map(({ box }) => box);

async function finderThatAgrees(job: JobContext, sample: Sampled[]): Promise<CutRecipe | undefined> {
  const found = await Promise.all(sample.map(({ file }) => shapesBy(job, file, USUAL_FINDER)));
  const agreed = sum(sample.map((plan, i) => matchBoxes(boxesOf(plan), boxesOf(found[i]), 0.5).length));
  return agreed > LEAST_AGREEMENT * sample.flatMap(boxesOf).length ? USUAL_FINDER : undefined;
}

const reportOf = (project: Project, outcome: Omit<CutReport, 'regions' | 'pictures'>): CutReport => ({
  regions: countRegions(project),
  pictures: countCut(project),
  ...outcome,
});

export async function cutProject(
  project: Project,
  job: JobContext,
  source: RegionSource,
  takesLabels: boolean,
): Promise<CutReport> {
  project.write(() => {});
  job.report({ stage: 'Looking at the pictures', done: 0, total: 0 });
  const plan = await planOf(project, job, source);
  const planned = plan.tally?.();
  if (planned?.used === 0 && planned.leftOut.length > 0)
    throw new UserError(
      `No region was made. ${planned.leftOut.map((each) => leftOutText(each, ENTRY)).join(' ')}`,
    );
  const sample = await sampleOf(project, job, plan, source.kind === 'tiles' ? 0 : SAMPLED);
  const known = readCutting(project);
  const isAddition =
    source.kind === 'annotations' &&
    known &&
    (sample.some(({ areLabels }) => areLabels) || plan.pictures.length < countCut(project));
  const cutting: Cutting = isAddition
    ? known
    : {
        recipe: source.kind === 'annotations' ? await finderThatAgrees(job, sample) : source,
        frame: commonFrame(sample.flatMap(boxesOf)),
        pixelsPerMm: known?.pixelsPerMm,
      };
  const step = new Step(
    project,
    { objects: 'find the objects', tiles: 'cut tiles', annotations: 'read annotations' }[source.kind],
  );
  const planFor: RegionPlan['planFor'] = async (id, file) =>
    sample.find((each) => each.id === id) ?? plan.planFor(id, file);
  const { kept, labelled, skipped, warnings } = await step
    .whole(job.signal, async () => {
      const outcome = await cutByPlan(step, job, { ...plan, planFor }, cutting, true);
      if (takesLabels) step.write(() => inheritLabels(project));
      return outcome;
    })
    .finally(() => job.decoders.retireIdle());
  const tally = plan.tally?.(kept);
  return reportOf(project, {
    labelled,
    skipped: [...plan.skipped, ...skipped],
    warnings: [...plan.warnings, ...(tally ? leftOutWarnings(tally, ENTRY) : []), ...warnings],
    ...(tally && { tally, assumptions: plan.assumptions }),
  });
}

export async function surveyCut(project: Project, job: JobContext, source: RegionSource): Promise<CutSurvey> {
  const plan = await planOf(project, job, source);
  const unread: Skipped[] = [];
  const sample = await sampleOf(project, job, plan, PREVIEWED, unread);
  if (sample.length === 0 && unread.length > 0) throw new UserError(unreadText(unread[0]));
  const pictures = sample.map(({ id, file, shapes, problem }) => ({
    id,
    ...file.extent,
    question: plan.question,
    outlines: shapes.map(({ box, outline }) => outline ?? cornersOf(box)),
    problem: problem && `Here ${NO_OBJECTS[problem]}. ${otherWays(shapes.length === 0)}`,
  }));
  const { skipped, warnings, assumptions } = plan;
  return { pictures, skipped, warnings, assumptions, tally: plan.tally?.() };
}

export function makeWhole(project: Project): CutReport {
  edit(project, 'make the pictures whole', () => countCut(project) > 0 && clearRegions(project));
  return reportOf(project, { labelled: 0, skipped: [], warnings: [] });
}

export function setScale(project: Project, pixelsPerMm: number): void {
  const cutting = readCutting(project);
  if (!cutting) throw new UserError('There are no regions to measure. Find the objects first.');
  edit(project, 'set the scale', () => {
    saveCutting(project, { ...cutting, pixelsPerMm });
    for (const picture of cutPictures(project))
      for (const region of regionsOf(project, picture)) saveMeasures(project, region.id, region, pixelsPerMm);
  });
}
