import { pointDataset } from '../features/points';
import { withholdLabels } from '../store/answers/labels';
import { byCase } from '../store/cases/by-case';
import { itemsOf } from '../store/project/case-view';
import type { Project } from '../store/project/project';
import type { JobContext } from '../workers/job';
import { groupItems } from './grouping';
import { chooseWithheld } from './supervision';
import { readAnswers } from './training-set';

const STAGE = 'Withholding a test set';

/** Turns a share of each class's labels into truth, by the same split as a fit would make. Returns how many. */
export async function withholdShare(
  project: Project,
  given: JobContext,
  { share, seed, groupBy }: { share: number; seed: number; groupBy?: string },
): Promise<number> {
  // Finding the copies may mean describing every image, and the user should see what that is for.
  const job: JobContext = { ...given, report: (progress) => given.report({ ...progress, stage: STAGE }) };
  job.report({ stage: STAGE, done: 0, total: 0 });
  const answers = readAnswers(project, groupBy);
  const grouping = await groupItems(project, job, answers, (ids) => pointDataset(project, job, ids));
  const ids = chooseWithheld(answers, grouping, share, seed).map((place) => answers.ids[place]);
  // An answer for a case lies on all its items, and must go whole.
  withholdLabels(project, answers.sightings?.length ? itemsOf(byCase(project), ids) : ids);
  return ids.length;
}
