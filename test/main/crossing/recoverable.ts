// Whatever a feature stores of the user's work, recovery must carry it.
import { readFileSync, renameSync } from 'node:fs';
import { expect } from 'vitest';
import { Project } from '../../../src/main/store/project/project';
import { write } from '../../support/files';
import { isByMachine, readState, type State } from './state';
import type { World } from './world';

function rowsIn(file: string): State['rows'] {
  const project = Project.open(file);
  const { rows } = readState(project);
  project.close();
  return rows;
}

/** A recovered project may give the pictures a new version. */
const workIn = ({ versions: _, ...work }: State['rows']) => work;

export async function expectRecoverable(world: World): Promise<void> {
  const { call, file, session } = world;
  const { rows, answers } = readState(session.project);
  const runs = session.project.column('SELECT id FROM runs').length;
  await session.close();

  const headless = write(world.freePath('.skewmix'), readFileSync(file).fill(0, 0, 100));
  const fromFile = await call('project.recover', { file: headless });
  expect(fromFile).toMatchObject({ lost: 0, labelsLost: 0, runs, runsLost: 0 });
  expect(workIn(rowsIn(fromFile.out)), 'the recovery of a file without its header').toEqual(workIn(rows));

  // The originals may have been moved or deleted meanwhile, and then their items are lost.
  const aside = world.freePath('.skewmix');
  renameSync(file, aside);
  const fromCopy = await call('project.recover', { file });
  const labels = answers.filter((answer) => !isByMachine(answer)).length;
  expect([fromCopy.labels + fromCopy.labelsLost, fromCopy.runsLost]).toEqual([labels, runs]);
  if (fromCopy.lost === 0)
    expect(workIn(rowsIn(fromCopy.out)), 'the recovery of a deleted file').toEqual(workIn(rows));
  renameSync(aside, file);
  await world.open();
}
