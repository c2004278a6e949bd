// A first look at what the user gave: enough to count it and to tell its classes, without holding every file.
import type { Skipped } from '../../api/imports';
import { LIMITS } from '../../api/limits';
import { number } from '../../api/wording';
import { UserError } from '../../model/user-error';
import type { JobContext } from '../workers/job';
import { Outline } from './classes/outline';
import { hasImageName, hasStackName } from './file-names';
import type { Guess } from './guesses';
import { type FoundFile, locateSource, walk } from './walk';

/** One folder or file that the user gave. Its paths are those below it. */
export interface Source {
  name: string;
  location: string;
  count: number;
  /** Of the files that are named as images, and as stacks. */
  imageCount: number;
  stackCount: number;
  /** The first few stacks. */
  stacks: FoundFile[];
  outline: Outline;
  skipped: Skipped[];
  guesses: [below: string, Guess[]][];
  chunks(): AsyncGenerator<FoundFile[]>;
}

/** A source of more files than this is walked again, and not remembered. A comparison holds the new ones anyway. */
const KEPT_FILES = { usually: 50_000, toCompare: 250_000 };
const CHUNK_FILES = 2000;
const KEPT_STACKS = 20;

async function lookAt(
  name: string,
  location: string,
  signal: AbortSignal,
  mostKept: number,
  onFound: () => void,
): Promise<Source> {
  const kept: FoundFile[] = [];
  async function* chunks(): AsyncGenerator<FoundFile[]> {
    const chunk: FoundFile[] = [];
    for await (const found of source.count > mostKept ? walk(location, signal) : kept)
      if (!('reason' in found) && chunk.push(found) === CHUNK_FILES) yield chunk.splice(0);
    yield chunk;
  }
  const counts = { count: 0, imageCount: 0, stackCount: 0 };
  const source: Source = { name, location, ...counts, stacks: [], outline: new Outline(name), skipped: [], guesses: [], chunks };
  for await (const found of walk(location, signal, (below, guesses) => source.guesses.push([below, guesses]))) {
    onFound();
    if ('reason' in found) {
      source.skipped.push(found);
      continue;
    }
    if (++source.count <= mostKept) kept.push(found);
    source.outline.add(found);
    const fileName = found.entry || found.below || name;
    if (hasImageName(fileName)) source.imageCount++;
    else if (hasStackName(fileName) && ++source.stackCount <= KEPT_STACKS) source.stacks.push(found);
  }
  if (source.count > mostKept) kept.length = 0;
  return source;
}

export async function findSources(
  { signal, report }: Pick<JobContext, 'signal' | 'report'>,
  given: string[],
  willCompare = false,
): Promise<Source[]> {
  const sources = new Map<string, Source>();
  let done = 0;
  for (const path of given) {
    const { name, location } = await locateSource(path);
    if (sources.has(location)) continue;
    const source = await lookAt(name, location, signal, willCompare ? KEPT_FILES.toCompare : KEPT_FILES.usually, () => {
      if (++done % CHUNK_FILES === 0) report({ stage: 'Finding files', done, total: 0 });
      if (done > LIMITS.items)
        throw new UserError(`${path} takes the import past the limit of ${number(LIMITS.items)} files. Import a part of it.`);
    });
    sources.set(location, source);
  }
  return [...sources.values()];
}

export const nameOfSources = (sources: Source[]): string =>
  sources.length === 1 ? sources[0].name : `${sources[0].name} and ${number(sources.length - 1)} more`;
