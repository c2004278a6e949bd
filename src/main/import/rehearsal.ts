// What an import would do to the answers of the images that the project has already: that part of its step, rolled back.

import type { Account } from '../../api/accounts';
import type { ImportChoices } from '../../api/imports';
import { Guesses } from '../reading/guesses';
import type { Source } from '../reading/sources';
import { edit, rehearse } from '../store/history/writer';
import type { Project } from '../store/project/project';
import type { JobContext } from '../workers/job';
import { compareSources } from './changes/comparison';
import { filesAfterFollowing, followPictures } from './changes/follow';
import { FolderAnswers } from './folder-answers';
import { settleMeanings } from './meanings';
import { type PlannedFile, planFiles } from './plan';

export async function rehearseImport(
  project: Project,
  job: JobContext,
  sources: Source[],
  choices: ImportChoices,
): Promise<Account> {
  const comparison = await compareSources(project, job, sources, choices);
  const meanings = settleMeanings(project, sources, comparison, choices, false);
  const placeOf = ({ order, below, entry }: PlannedFile): string => `${order}\0${below}\0${entry}`;
  const files = filesAfterFollowing(comparison);
  const changed = new Set(files.map(placeOf));
  for await (const chunk of planFiles(project, sources, comparison.places, choices.classesFrom ?? 'auto'))
    files.push(...chunk.filter((file) => !changed.has(placeOf(file))));

  function giveAnswers(): void {
    const moved = new Set(followPictures(project, comparison));
    const answers = new FolderAnswers(project, meanings, moved, new Guesses());
    for (const file of files)
      for (const { item, page, missing } of file.known?.values() ?? [])
        if (!missing) answers.give(item, file, page);
  }
  return rehearse(project, () => edit(project, 'import', giveAnswers)).account;
}
