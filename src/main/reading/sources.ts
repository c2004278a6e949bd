// A first look at what the user gave: enough to count it and to tell its classes, without holding every file.
import { join } from 'node:path';
import type { Skipped } from '../../api/imports';
import { LIMITS } from '../../api/limits';
import { number } from '../../api/wording';
import { UserError } from '../../model/user-error';
import { pathBelow } from '../home/real-path';
import type { JobContext } from '../workers/job';
import { Assumptions } from './assumptions';
import { joinSpellings, Outline } from './classes/outline';
import { confirmSuspects, leftOutOf, type Suspect, suspectOf } from './companions';
import { hasImageName, hasStackName, hasVideoName, isLabelTableName } from './file-names';
import type { Guess } from './guesses';
import { labelsCarriedBy } from './tables/formats/keywords';
import { assumedEncoding, assumeEncoding } from './text';
import { type FoundFile, locateSource, pathOf, walk } from './walk';

/** One folder or file that the user gave. Its paths are those below it. */
export interface Source {
  name: string;
  location: string;
  count: number;
  /** Of the files that are named as images, as videos, and as stacks. */
  imageCount: number;
  videoCount: number;
  stackCount: number;
  /** The first few stacks. */
  stacks: FoundFile[];
  outline: Outline;
  skipped: Skipped[];
  guesses: [below: string, Guess[]][];
  /** The paths of masks and the like. They are not counted, and are read only if the project has them already. */
  leftOut: Set<string>;
  /** What it holds that could be read as a label table, which is itself where its images carry keywords. */
  labelTables: string[];
  chunks(): AsyncGenerator<FoundFile[]>;
}

interface Looking {
  willCompare?: boolean;
  assumptions?: Assumptions;
  /** The folders that the project has exported. */
  exports?: string[];
}

/** A source of more files than this is walked again, and not remembered. A comparison holds the new ones anyway. */
const KEPT_FILES = { usually: 50_000, toCompare: 250_000 };
const CHUNK_FILES = 2000;
const KEPT_STACKS = 20;
/** This many of the first images are searched for keywords, and then one in a thousand. */
const SEARCHED_IMAGES = 30;

function admit(source: Source, found: FoundFile): void {
  source.count++;
  source.outline.add(found);
  const fileName = found.entry || found.below || source.name;
  if (hasImageName(fileName)) source.imageCount++;
  else if (hasVideoName(fileName)) source.videoCount++;
  else if (hasStackName(fileName) && ++source.stackCount <= KEPT_STACKS) source.stacks.push(found);
  if (found.entry || !found.below) return;
  const { location, labelTables, imageCount } = source;
  if (isLabelTableName(fileName)) labelTables.push(join(location, found.below));
  const isSearched = hasImageName(fileName) && (imageCount <= SEARCHED_IMAGES || imageCount % 1000 === 0);
  if (
    isSearched &&
    !labelTables.includes(location) &&
    labelsCarriedBy(join(location, found.below), found.bytes).length > 0
  )
    labelTables.push(location);
}

async function lookAt(
  { name, location }: Pick<Source, 'name' | 'location'>,
  signal: AbortSignal,
  { willCompare, exports = [], assumptions = new Assumptions() }: Looking,
  onFound: () => void,
): Promise<{ source: Source; suspects: Suspect[]; companions: Suspect[] }> {
  let kept: FoundFile[] | undefined = [];
  async function* chunks(): AsyncGenerator<FoundFile[]> {
    const chunk: FoundFile[] = [];
    for await (const found of kept ?? walk(location, signal, undefined, assumptions.chosen.encoding))
      if (!('reason' in found) && chunk.push(found) === CHUNK_FILES) yield chunk.splice(0);
    yield chunk;
  }
  const blank = {
    count: 0,
    imageCount: 0,
    videoCount: 0,
    stackCount: 0,
    stacks: [],
    skipped: [],
    guesses: [],
    labelTables: [],
  };
  const source: Source = { name, location, ...blank, outline: new Outline(name), leftOut: new Set(), chunks };
  const exported = exports.flatMap((folder) => pathBelow(location, folder) || []).map((below) => `${below}/`);
  const suspects: Suspect[] = [];
  // The first archive's encoding is the one that the user can change. Another's is told only if it differs.
  function noteGuesses(below: string, guesses: Guess[]): void {
    for (const { encoding } of guesses)
      if (encoding && !assumedEncoding(assumptions))
        assumeEncoding(assumptions, `The list of names in ${below || name}`, encoding);
    const isTold = ({ encoding }: Guess): boolean =>
      encoding !== undefined &&
      (encoding === assumedEncoding(assumptions) || 'encoding' in assumptions.chosen);
    source.guesses.push([below, guesses.filter((guess) => !isTold(guess))]);
  }
  for await (const found of walk(location, signal, noteGuesses, assumptions.chosen.encoding)) {
    onFound();
    if ('reason' in found) {
      source.skipped.push(found);
      continue;
    }
    if (kept && kept.push(found) > (willCompare ? KEPT_FILES.toCompare : KEPT_FILES.usually))
      kept = undefined;
    const suspect = suspectOf(found, exported);
    if (suspect) suspects.push(suspect);
    else admit(source, found);
  }
  async function* others(): AsyncGenerator<FoundFile> {
    for await (const chunk of chunks())
      yield* chunk.filter((file) => hasImageName(pathOf(file)) && !suspectOf(file, exported));
  }
  return { source, suspects, companions: await confirmSuspects(suspects, others()) };
}

export async function findSources(
  { signal, report }: Pick<JobContext, 'signal' | 'report'>,
  given: string[],
  looking: Looking = {},
): Promise<Source[]> {
  const { assumptions = new Assumptions() } = looking;
  const looks = new Map<string, Awaited<ReturnType<typeof lookAt>>>();
  let done = 0;
  for (const path of given) {
    const place = locateSource(path);
    if (looks.has(place.location)) continue;
    const look = await lookAt(place, signal, { ...looking, assumptions }, () => {
      if (++done % CHUNK_FILES === 0) report({ stage: 'Finding files', done, total: 0 });
      if (done > LIMITS.items)
        throw new UserError(
          `${path} takes the import past the limit of ${number(LIMITS.items)} files. Import a part of it.`,
        );
    });
    looks.set(place.location, look);
  }
  const companions = [...looks.values()].flatMap((look) => look.companions);
  const leftOut = new Set(leftOutOf(companions, assumptions));
  return [...looks.values()].map(({ source, suspects }) => {
    for (const suspect of suspects)
      if (leftOut.has(suspect)) source.leftOut.add(pathOf(suspect.file));
      else admit(source, suspect.file);
    joinSpellings(source.outline, assumptions);
    return source;
  });
}

export const nameOfSources = (sources: Source[]): string =>
  sources.length === 1 ? sources[0].name : `${sources[0].name} and ${number(sources.length - 1)} more`;
