// The labelled images in train/CLASS and test/CLASS, as torchvision's ImageFolder reads them.

import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { UserError } from '../../../model/user-error';
import { regionsAmong } from '../../store/items/regions';
import { nounIn } from '../../store/items/unit';
import { writeWholeFolder } from '../destination';
import { classFolders, copyImages } from '../image-files';
import { projectRows } from '../rows';
import { chooseTest, type Example, testWarnings, trainingAnswer } from '../test-split';
import type { ExportFormat, ExportRequest, Written } from './format';

type NamedExample = Example & { path: string };

function readExamples({ project }: ExportRequest): { examples: NamedExample[]; unlabelled: number } {
  const examples: NamedExample[] = [];
  let unlabelled = 0;
  // Without a run, so that a prediction counts only once it is accepted.
  for (const rows of projectRows(project, null, [])) {
    const ids = rows.map(({ id }) => id);
    const pictures = new Map(regionsAmong(project, ids).map(({ id, picture }) => [id, picture]));
    for (const row of rows.filter(({ excluded }) => !excluded)) {
      const { id, path } = row;
      const answer = trainingAnswer(row);
      if (answer.className === null) unlabelled++;
      else examples.push({ id, path, picture: pictures.get(id) ?? id, ...answer });
    }
  }
  return { examples, unlabelled };
}

async function writeSplit(request: ExportRequest): Promise<Written> {
  const { examples, unlabelled } = readExamples(request);
  if (examples.length === 0)
    throw new UserError('No item has a class to train on. Label some, or accept some predictions.');
  const { test, warnings } = await chooseTest(request, examples, 'items');
  if (test.size === 0)
    throw new UserError(
      'Nothing can be set aside for a test. A class needs at least two labelled items that are not copies, and are not of one case or video.',
    );
  await writeWholeFolder(request.out, async (root) => {
    const [inTrain, inTest] = ['train', 'test'].map((part) => {
      mkdirSync(join(root, part));
      const folderOf = classFolders(join(root, part));
      // A reader numbers the classes by their folders, so both parts must have them all.
      for (const { className } of examples) folderOf(className);
      return folderOf;
    });
    const images = examples.map(({ id, path, className }) => ({
      id,
      path,
      place: (test.has(id) ? inTest : inTrain)(className),
    }));
    warnings.push(...(await copyImages(request, [images], images.length, 'plain')));
  });
  if (unlabelled > 0)
    warnings.push({
      code: 'unlabelled-items',
      message: `It leaves out ${nounIn(request.project).count(unlabelled)} with no label. To train on predictions too, accept them first.`,
    });
  const advice = ' Its folder is there but empty, so give ImageFolder allow_empty=True.';
  return {
    items: examples.length,
    train: examples.length - test.size,
    test: test.size,
    warnings: [...warnings, ...testWarnings(examples, test, 'test', advice)],
  };
}

export const split: ExportFormat = {
  name: 'split',
  title: 'Folders to train and test on',
  ending: '-split',
  needs: null,
  shows: 'nothing',
  write: writeSplit,
};
