import { cpSync } from 'node:fs';
import { expect, onTestFinished, test, vi } from 'vitest';
import { programOf } from '../../../../src/main/hosts/cli/program';
import { range } from '../../../../src/model/numeric/arrays';
import { digitFolder, root, scratchFolder, write } from '../../../support/files';
import { trayFolder } from '../../../support/trays';
import { newSession, skewmix } from './in-process';

// `open` would otherwise show a window, or serve until it is stopped.
vi.mock('../../../../src/main/hosts/cli/desktop-launch', () => ({ runDesktop: async () => null }));

const NAMES = programOf(newSession()).commands.map((command) => command.name());

const OURS_BESIDE_THE_PAPER = /Generalized hyperbolic +paper +4 +22 +1 +3 .*\n +ours +0 +1 +0 +0 +1\.000/;

/** The files that the examples speak of, in the current folder. */
async function writeExampleFiles() {
  const grades = { mild: 1, severe: 7 };
  for (const folder of ['scans', 'archive/scans'])
    cpSync(digitFolder(grades, 16), folder, { recursive: true });
  cpSync(digitFolder(grades, 1, 16), 'new-scans', { recursive: true });
  const table = (file: string, header: string, rows: number[], line: (grade: string, n: number) => string) =>
    write(
      file,
      [header, ...Object.keys(grades).flatMap((grade) => rows.map((n) => line(grade, n)))].join('\n'),
    );
  table('files.csv', 'file,patient', range(16), (grade, n) => `${grade}-${n}.png,${grade[0]}${n >> 1}`);
  table('sites.csv', 'patient,site', range(8), (grade, n) => `${grade[0]}${n},${n % 2 ? 'north' : 'south'}`);
  table('labels.csv', 'file,label', range(8), (grade, n) => `${grade}-${n}.png,${grade}`);
  table('grades.csv', 'patient,grade', [4, 5, 6], (grade, n) => `${grade[0]}${n},${grade}`);
  await skewmix(['import', 'seeds.skewmix', await trayFolder(1)]);
  await skewmix(['import', 'ana.skewmix', 'scans', '--folders', 'label']);
}

test('every command has an example, and each runs as the help prints it', async () => {
  process.chdir(scratchFolder());
  onTestFinished(() => process.chdir(root));
  await writeExampleFiles();
  for (const name of NAMES) {
    const { stdout: help } = await skewmix([name, '--help']);
    const examples = help.match(new RegExp(`(?<=^  skewmix )${name} .*$`, 'gm')) ?? [];
    expect(examples, `the examples of "${name}"`).not.toEqual([]);
    for (const example of examples) {
      const words = [...example.matchAll(/"([^"]*)"|\S+/g)].map(([word, quoted]) => quoted ?? word);
      const { status, stdout, stderr } = await skewmix(words);
      // The network that reads words is too large to install here, so this gets as far as asking for it.
      if (name === 'search') expect(stderr).toContain('siglip-base');
      else expect(status, `${example}: ${stderr}`).toBe(0);
      if (name === 'reproduce') expect(stdout).toMatch(OURS_BESIDE_THE_PAPER);
    }
  }
});

test('the help of "fit" begins with the few options that an analyst needs', async () => {
  const { stdout } = await skewmix(['fit', '--help']);
  const beforeTheRest = stdout.slice(0, stdout.indexOf('--task'));
  expect(beforeTheRest).toContain('--withhold');
  expect(beforeTheRest.match(/^ {2}--/gm)?.length).toBeLessThan(12);
});
