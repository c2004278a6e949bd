// Keeps one set of reading rules for a project. When they change, the images that they bear on are read again.
import { type Range, type ReadingChoices, type ReadingRules, type ReadingSummary, rangeText } from '../../api/imports';
import type { Warning } from '../../api/warnings';
import { counted } from '../../api/wording';
import { UserError } from '../../model/user-error';
import type { Project } from '../store/project/project';
import { type Dependence, dependentFiles, fewestBands, markOutdated } from '../store/sources/outdated-sources';
import { readingRules } from '../store/sources/sources';
import { covers, DEPTHS, type Depth, rangeFor } from './levels';
import { isInPlace } from './source-views';

/** Set while the range is the user's, and is never widened. */
const CHOSEN = 'range is chosen';
/** An image that fills less of the range than this looks flat. */
const FAINT = 1 / 16;

const hasChosenRange = (project: Project): boolean => project.setting<boolean>(CHOSEN) ?? false;

export function saveRules(project: Project, change: ReadingRules): void {
  project.setSetting('levels', { ...readingRules(project), ...change });
}

/** Returns a way back to the rules as they are now. Call that inside a write. */
export function undoingChoices(project: Project): () => void {
  const [rules, wasChosen] = [readingRules(project), hasChosenRange(project)];
  return () => {
    project.setSetting('levels', rules);
    project.setSetting(CHOSEN, wasChosen);
  };
}

function missingFile(project: Project, dependence: Dependence): string | undefined {
  for (const origin of dependentFiles(project, dependence)) if (!isInPlace(origin)) return origin.file;
  return undefined;
}

function readAgain(project: Project, dependence: Dependence, what: string): void {
  const missing = missingFile(project, dependence);
  if (missing) {
    throw new UserError(
      `The ${what} cannot be changed, because the images must be read again and ${missing} is missing or has changed. Relink its folder or import it again, and then try again.`,
    );
  }
  markOutdated(project, dependence);
}

const isSame = (a: unknown, b: unknown): boolean => JSON.stringify(a) === JSON.stringify(b);

/** Makes the user's choices the project's. Call it inside a write. */
export function applyChoices(project: Project, { range, bands }: ReadingChoices): void {
  const rules = readingRules(project);
  const chosenBands = bands === 'auto' ? undefined : bands;
  if (bands !== undefined && !isSame(chosenBands, rules.bands)) {
    const fewest = fewestBands(project);
    if (fewest !== null && Math.max(...(chosenBands ?? [])) > fewest)
      throw new UserError(`Some images in this project have only ${fewest} bands. Choose among bands 1 to ${fewest}.`);
    readAgain(project, 'bands', 'bands');
    // Other bands have other values.
    saveRules(project, { bands: chosenBands, ...(!hasChosenRange(project) && { integer: undefined, float: undefined }) });
    if (!hasChosenRange(project)) for (const depth of DEPTHS) if (rules[depth]) readAgain(project, depth, 'bands');
  }
  if (range === undefined) return;
  const shared = typeof range === 'object' ? range : undefined;
  const wanted = { integer: shared, float: shared, each: range === 'each' || undefined };
  const isAsItIs =
    range === 'auto'
      ? !hasChosenRange(project)
      : hasChosenRange(project) && isSame([rules.integer, rules.each], [shared, wanted.each]);
  if (isAsItIs) return;
  for (const depth of DEPTHS) if (rules[depth] || rules.each) readAgain(project, depth, 'range');
  saveRules(project, wanted);
  project.setSetting(CHOSEN, range !== 'auto');
}

/** Settles the range for deep images that have these ranges of their own, and says what was chosen. Call it inside a write. */
export function chooseRange(project: Project, depth: Depth, seen: Range[]): Warning[] {
  const current = readingRules(project)[depth];
  const wanted = hasChosenRange(project) && current ? current : rangeFor(depth, seen, current);
  const missing = current && wanted !== current ? missingFile(project, depth) : undefined;
  const range = missing && current ? current : wanted;
  const warnings: Warning[] = [];
  if (range !== current) {
    saveRules(project, { [depth]: range });
    const earlier = current ? markOutdated(project, depth) : 0;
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
  const faint = seen.filter(({ low, high }) => high > low && high - low < FAINT * (range.high - range.low)).length;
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
