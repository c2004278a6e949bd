// The last part of an import into a project that is cut up: the new pictures get regions too.

import { Cancelled } from '../../api/errors';
import type { Skipped, SourceSurvey } from '../../api/imports';
import type { Cutting } from '../../api/regions';
import { ENTRY, leftOutWarnings } from '../../api/tally';
import type { Warning } from '../../api/warnings';
import { UserError } from '../../model/user-error';
import { annotationsIn } from '../reading/annotations/files';
import type { Assumptions } from '../reading/assumptions';
import type { Source } from '../reading/sources';
import type { Step } from '../store/history/writer';
import { newWholePictures, readCutting } from '../store/items/regions';
import type { Project } from '../store/project/project';
import type { JobContext } from '../workers/job';
import { chooseQuestion } from './question';
import { type AnnotationPlan, annotationPlan } from './regions/annotation-plan';
import { catchUpRegions, cutByPlan } from './regions/cut';

interface AnnotatedSource extends Pick<Source, 'name' | 'location'> {
  format: string;
  /** Those in the first of its files. */
  classes: string[];
}

/** Those of the sources that hold annotations, unless the user would have them passed over. */
async function annotatedSources(
  sources: Source[],
  assumptions: Assumptions,
  signal: AbortSignal,
): Promise<AnnotatedSource[]> {
  const annotated: AnnotatedSource[] = [];
  for (const { name, location } of sources) {
    const found = await annotationsIn([location], signal);
    if (found) annotated.push({ name, location, format: found.format, classes: found.classes });
  }
  if (annotated.length === 0) return [];
  const [{ name, format }] = annotated;
  const choice = assumptions.decide(
    'annotations',
    `“${name}” holds annotations (${format}), which can give its new pictures their regions.`,
    {
      read: 'read them',
      ignore: 'pass them over',
    },
  );
  return choice === 'read' ? annotated : [];
}

/** A project that is cut up reads annotations as part of the import. Any other is offered them afterwards. */
export async function surveyAnnotations(
  project: Project | undefined,
  sources: Source[],
  assumptions: Assumptions,
  signal: AbortSignal,
): Promise<Pick<SourceSurvey, 'annotations' | 'annotationsQuestion'>> {
  if (!project || !readCutting(project)) {
    const offer = await annotationsIn(
      sources.map(({ location }) => location),
      signal,
    );
    return { annotations: offer?.from ?? null, annotationsQuestion: null };
  }
  const [first] = await annotatedSources(sources, assumptions, signal);
  return {
    annotations: null,
    annotationsQuestion: first ? chooseQuestion(project, undefined, first.classes) : null,
  };
}

export interface NewRegions {
  /** Whether any annotations were read, and the questions that their classes answer. */
  hasReadAnnotations: boolean;
  questions: string[];
  skipped: Skipped[];
  warnings: Warning[];
}

/** New pictures take the annotations that came with them. The others are cut as the project's were. */
export async function cutNewPictures(
  step: Step,
  job: JobContext,
  sources: Source[],
  assumptions: Assumptions,
  question?: string,
): Promise<NewRegions> {
  const { project } = step;
  const outcome: NewRegions = { hasReadAnnotations: false, questions: [], skipped: [], warnings: [] };
  const cutting = readCutting(project);
  if (!cutting) return outcome;
  const fresh = new Set(newWholePictures(project));
  const whole = new Set(fresh);

  async function readAnnotationsOf(location: string, cutting: Cutting): Promise<void> {
    const planNow = (): Promise<AnnotationPlan | undefined> =>
      annotationPlan(project, job, { from: location, question, assume: assumptions.chosen }).catch(
        (error) => {
          if (!(error instanceof UserError) || error instanceof Cancelled) throw error;
          outcome.warnings.push({ code: 'annotations-unread', message: error.message });
          return undefined;
        },
      );
    let plan = await planNow();
    if (!plan) return;
    // The earlier pictures keep their regions, which the user may have corrected.
    const pictures = plan.pictures.filter((id) => fresh.has(id));
    // Masks label tiles, and points label the objects that were found, so those are cut first.
    const onlyLabels = cutting.recipe && (cutting.recipe.kind === 'tiles' || plan.arePoints);
    if (onlyLabels) {
      outcome.warnings.push(...(await catchUpRegions(step, job, pictures)));
      plan = (await planNow()) ?? plan;
    }
    const cut = await cutByPlan(step, job, { ...plan, pictures }, cutting, false);
    for (const id of pictures) whole.delete(id);
    outcome.hasReadAnnotations = true;
    if (cut.labelled > 0 && plan.question) outcome.questions.push(plan.question);
    outcome.skipped.push(...plan.skipped, ...cut.skipped);
    outcome.warnings.push(
      ...plan.warnings.filter(({ code }) => code !== 'whole-pictures'),
      ...leftOutWarnings(plan.tally(), ENTRY),
      ...cut.warnings,
    );
  }

  const annotated = fresh.size > 0 ? await annotatedSources(sources, assumptions, job.signal) : [];
  for (const { location } of annotated) await readAnnotationsOf(location, cutting);
  outcome.warnings.push(...(await catchUpRegions(step, job, [...whole])));
  return outcome;
}
