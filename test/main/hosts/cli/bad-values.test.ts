import { join } from 'node:path';
import type { Command, Option } from 'commander';
import { expect, onTestFinished, test, vi } from 'vitest';
import { Cancelled } from '../../../../src/api/errors';
import { programOf } from '../../../../src/main/hosts/cli/program';
import { digitFolder, root, scratchFolder, write } from '../../../support/files';
import { newSession, skewmix } from './in-process';

const LONG = 'x'.repeat(40_000);
const BAD_TEXTS = ['', 'nonsense', LONG];
const BAD_NUMBERS = ['0', '1.5', '99999999999', '1e999', '9-2', '999x999', '999d', `a=${LONG}`];

/** What each command needs before it looks at an option. */
const NEEDS: Record<string, string> = {
  import: 'p.skewmix labels.csv',
  label: 'p.skewmix labels.csv',
  fields: 'p.skewmix labels.csv',
  search: 'p.skewmix words',
  export: 'p.skewmix --format csv --out out.csv',
  predict: 'model.json scans --out out.csv',
  apply: 'p.skewmix labels.csv',
  merge: 'p.skewmix other.skewmix',
  pretrained: 'install',
  reproduce: 'mnist --data .',
  'fields --pattern': 'p.skewmix',
  'fields --folders': 'p.skewmix',
  'fields --delete': 'p.skewmix',
  'cases --within': 'p.skewmix --events 1h',
  'regions --sensitivity': 'p.skewmix --find',
  'regions --splitting': 'p.skewmix --find',
  'regions --smallest': 'p.skewmix --find',
  'regions --overlap': 'p.skewmix --tiles 8',
  'regions --question': 'p.skewmix --from .',
  'regions --assume': 'p.skewmix --from .',
};

/** A key such as "source.side" or "maxIterations", or the words of the validator or the runtime. */
const INTERNAL =
  /\b[a-z]+[A-Z]\w*|\b[a-z]+\.(?!skewmix|csv|json|svg|jpg)[a-z]+|request is not|Invalid|Too (big|small)|went wrong|undefined|NaN|Infinity/;

/** Long work is called off, since a value has been checked by then. */
function run(words: string[]) {
  const session = newSession();
  vi.spyOn(session, 'perform').mockRejectedValue(new Cancelled());
  return skewmix(words, session);
}

function parses(option: Option, value: string) {
  try {
    option.parseArg?.(value, undefined);
    return true;
  } catch {
    return false;
  }
}

function* trials(command: Command) {
  const name = command.name();
  for (const option of command.options.filter(({ required }) => required)) {
    const flag = option.long as string;
    const needs = NEEDS[`${name} ${flag}`] ?? NEEDS[name] ?? 'p.skewmix';
    // Of those that an option's own parser refuses, one is enough.
    const values = option.parseArg
      ? ['?', ...BAD_NUMBERS.filter((value) => parses(option, value))]
      : BAD_TEXTS;
    // Port 0 is any free one, and would be served for ever.
    for (const value of values)
      if (flag !== '--port' || value !== '0') yield [name, ...needs.split(' '), flag, value];
  }
}

test('a bad value for any option is refused in plain words', async () => {
  process.chdir(scratchFolder());
  onTestFinished(() => process.chdir(root));
  write('labels.csv', 'file,label\none-0.png,one');
  for (const project of ['p.skewmix', 'other.skewmix'])
    await skewmix(['import', project, digitFolder({ one: 1 }, 2)]);
  const unclear: string[] = [];
  for (const command of programOf(newSession()).commands)
    for (const words of trials(command)) {
      const { status, stderr } = await run(words);
      const message = stderr.replaceAll(process.cwd(), '');
      if (status !== 0 && (INTERNAL.test(message) || !/[.?]\n$/.test(message)))
        unclear.push(`${words.join(' ')}: ${message}`.replaceAll(LONG, 'x…'));
    }
  expect(unclear).toEqual([]);
});

test.each([
  ['regions --tiles 2', 'The side of a tile must be at least 8.'],
  ['regions --find --scale 0', 'The number of pixels in a millimetre must be more than 0.'],
  ['fit --max-iterations 2000000', '--max-iterations must be at most 1,000,000.'],
  ['fit --groups 4-2', '--groups must go from the smaller number to the larger.'],
  ['open --port 70000', 'Expected a port up to 65535.'],
  ['fit --withold 0.2', "Unknown option '--withold'. Did you mean --withhold?"],
  ['score --cases --weak-spots', 'Leave out --cases'],
  ['score --cases --class one --recall 0.9 --keep', 'cannot be chosen by case'],
])('%s says: %s', async (line, message) => {
  const project = join(scratchFolder(), 'p.skewmix');
  await run(['import', project, root]);
  const [name, ...options] = line.split(' ');
  expect((await run([name, project, ...options])).stderr).toContain(message);
});
