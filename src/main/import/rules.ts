// Keeps one set of reading rules for a project. When they change, the images that they bear on are read again.
import {
  type Range,
  type ReadingChoices,
  type ReadingRules,
  type ReadingSummary,
  rangeText,
} from '../../api/imports';
import type { Warning } from '../../api/warnings';
import { counted } from '../../api/wording';
import { chunked } from '../../model/numeric/arrays';
import { UserError } from '../../model/user-error';
import { checkOriginals } from '../originals/originals';
import { covers, DEPTHS, type Depth, rangeFor } from '../reading/levels';
import type { Step } from '../store/history/writer';
import type { Project } from '../store/project/project';
import {
  type Dependence,
  dependentItems,
  fewestBands,
  markOutdated,
} from '../store/sources/outdated-sources';
import { hasChosenRange, RANGE_IS_CHOSEN, readingRules, readOrigins } from '../store/sources/sources';
import type { JobContext } from '../workers/job';

/** An image that fills less of the range than this looks flat. */
const FAINT = 1 / 16;

export function saveRules(project: Project, change: ReadingRules): void {
  project.setSetting('levels', { ...readingRules(project), ...change });
}

/** Returns a way back to the rules as they are now. Call that inside a step. */
export function undoingChoices(project: Project): () => void {
  const rules = readingRules(project);
  const wasChosen = hasChosenRange(project);
  return () => {
    project.setSetting('levels', rules);
    project.setSetting(RANGE_IS_CHOSEN, wasChosen);
  };
}

const CHECKED_AT_ONCE = 2000;

/** The first file on which the rule bears that no longer gives its item's picture. */
async function missingFile(
  project: Project,
  job: JobContext,
  dependence: Dependence,
): Promise<string | undefined> {
  for (const items of chunked(dependentItems(project, dependence), CHECKED_AT_ONCE)) {
    const origins = readOrigins(project, items);
    const at = (await checkOriginals(job, project, origins)).findIndex((state) => state !== 'same');
    if (at >= 0) return origins[at].file;
  }
  return undefined;
}

const isSame = (a: unknown, b: unknown): boolean => JSON.stringify(a) === JSON.stringify(b);

/** Makes the user's choices the project's, and marks the images that must be read again. */
export async function applyChoices(
  step: Step,
  job: JobContext,
  { range, bands }: ReadingChoices,
): Promise<void> {
  const { project } = step;
  const rules = readingRules(project);
  const wasChosen = hasChosenRange(project);
  const changes: ReadingRules = {};
  const readAgain = new Map<Dependence, 'bands' | 'range'>();
  const chosenBands = bands === 'auto' ? undefined : bands;
  if (bands !== undefined && !isSame(chosenBands, rules.bands)) {
    const fewest = fewestBands(project);
    if (fewest !== null && Math.max(...(chosenBands ?? [])) > fewest)
      throw new UserError(
        `Some images in this project have only ${fewest} bands. Choose among bands 1 to ${fewest}.`,
      );
    readAgain.set('bands', 'bands');
    // Other bands have other values.
    Object.assign(changes, { bands: chosenBands }, !wasChosen && { integer: undefined, float: undefined });
    if (!wasChosen) for (const depth of DEPTHS) if (rules[depth]) readAgain.set(depth, 'bands');
  }
  const shared = typeof range === 'object' ? range : undefined;
  const wanted = { integer: shared, float: shared, each: range === 'each' || undefined };
  const keepsRange =
    range === undefined ||
    (range === 'auto' ? !wasChosen : wasChosen && isSame([rules.integer, rules.each], [shared, wanted.each]));
  if (!keepsRange) {
    for (const depth of DEPTHS) if (rules[depth] || rules.each) readAgain.set(depth, 'range');
    Object.assign(changes, wanted);
  }
  if (Object.keys(changes).length === 0) return;
  for (const [dependence, what] of readAgain) {
    const missing = await missingFile(project, job, dependence);
    if (missing)
      throw new UserError(
        `The ${what} cannot be changed, because the images must be read again and ${missing} is missing or has changed. Relink its folder, import it again or remove the image, and then try again.`,
      );
  }
  step.write(() => {
    for (const dependence of readAgain.keys()) markOutdated(project, dependence);
    saveRules(project, changes);
    if (!keepsRange) project.setSetting(RANGE_IS_CHOSEN, range !== 'auto');
  });
}

/** Settles the range for deep images that have these ranges of their own, and says what was chosen. */
export async function chooseRange(
  step: Step,
  job: JobContext,
  depth: Depth,
  seen: Range[],
): Promise<Warning[]> {
  const { project } = step;
  const current = readingRules(project)[depth];
  const wanted = hasChosenRange(project) && current ? current : rangeFor(depth, seen, current);
  const missing = current && wanted !== current ? await missingFile(project, job, depth) : undefined;
  const range = missing && current ? current : wanted;
  const warnings: Warning[] = [];
  if (range !== current) {
    const earlier = step.write(() => {
      saveRules(project, { [depth]: range });
      return current ? markOutdated(project, depth) : 0;
    });
    warnings.push(
      current
        ? {
            code: 'range-widened',
            message: `The new images go beyond the range ${rangeText(current)}, so it is now ${rangeText(range)}, and ${counted(earlier, 'earlier image was', 'earlier images were')} read again. If you have classified them, do so again.`,
          }
        : {
            code: 'range',
            message: `Images of more than eight bits are shown with the range ${rangeText(range)} as black to white. You can choose another range.`,
          },
    );
  }
  const clipped = seen.filter((own) => !covers(range, own)).length;
  if (clipped > 0) {
    const wayOut = missing
      ? `It could not be widened, because ${missing} is missing or has changed.`
      : 'You can choose another range.';
    warnings.push({
      code: 'clipped',
      message: `${counted(clipped, 'image goes', 'images go')} beyond the range ${rangeText(range)}, and lost what lies outside it. ${wayOut}`,
    });
  }
  const faint = seen.filter(
    ({ low, high }) => high > low && high - low < FAINT * (range.high - range.low),
  ).length;
  if (faint > 0) {
    warnings.push({
      code: 'low-contrast',
      message: `${counted(faint, 'image fills', 'images fill')} little of the range ${rangeText(range)}, and will look flat. You can give each image its own range.`,
    });
  }
  return warnings;
}

export function readingSummary(project: Project): ReadingSummary {
  const rules = readingRules(project);
  return {
    range: rules.each ? 'each' : (rules.integer ?? rules.float ?? null),
    isRangeChosen: hasChosenRange(project),
    bands: rules.bands ?? null,
    bandCount: fewestBands(project) ?? 1,
  };
}
