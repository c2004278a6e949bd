import { copyFileSync, mkdirSync, renameSync } from 'node:fs';
import { dirname, join } from 'node:path';
import Database from 'better-sqlite3';
import fc from 'fast-check';
import { expect, onTestFinished, test, vi } from 'vitest';
import type { Input } from '../../../src/api/requests';
import { MIGRATIONS } from '../../../src/main/store/migrations';
import { migrate } from '../../../src/main/store/migrations/migrate';
import { TRACKED_TABLES } from '../../../src/main/store/project/tracked-tables';
import { range } from '../../../src/model/numeric/arrays';
import { openProject } from '../../support/backend';
import { digitPng, readCsv, scratchFolder, write } from '../../support/files';
import { everything } from '../../support/items';

const ITEMS = 4;

async function personAt(file: string) {
  const project = await openProject(file);
  const { call } = project;
  return {
    ...project,
    /** Item 1 gets the first name, and so on. A dash passes one over. */
    label: (names: string) =>
      call('labels.fix', {
        fixes: names.split(' ').flatMap((name, i) => (name === '-' ? [] : { id: i + 1, name })),
      }),
    merge: (other: { file: string }, rest: Partial<Input<'project.merge'>> = {}) =>
      call('project.merge', { file: other.file, apply: true, ...rest }),
    answers: async () =>
      readCsv(await project.exportAs('answers'))
        .map((row) => `${row.path.at(-5)} ${row.author} ${row.class}${row.source === 'verdict' ? '!' : ''}`)
        .sort(),
  };
}

function placeFor(name: string): string {
  const file = join(scratchFolder(), `${name}.skewmix`);
  mkdirSync(dirname(file), { recursive: true });
  return file;
}

async function newPerson(name: string) {
  const person = await personAt(placeFor(name));
  for (const n of range(ITEMS)) write(join(person.folder, 'cards', `${n + 1}.png`), digitPng(n, 0));
  await person.add(join(person.folder, 'cards'));
  return person;
}

function copyOf({ file }: { file: string }, name: string) {
  const copy = placeFor(name);
  copyFileSync(file, copy);
  return personAt(copy);
}

const codes = ({ warnings }: { warnings: { code: string }[] }) => warnings.map(({ code }) => code);

/** Every answer gets a time of its own, by which the test knows it. */
function useSteppedClock(): () => number {
  vi.useFakeTimers({ toFake: ['Date'] });
  onTestFinished(() => void vi.useRealTimers());
  return () => {
    vi.setSystemTime(Date.now() + 1000);
    return Date.now();
  };
}

test('two colleagues whose files have one name stay two, whichever is merged again', async () => {
  const ana = await newPerson('cards');
  await ana.label('x');
  const ben = await copyOf(ana, 'cards');
  const cy = await copyOf(ana, 'cards');
  await ben.label('- x x');
  await cy.label('- x y');
  expect(await ana.merge(ben)).toMatchObject({ author: 'cards', added: 2 });
  expect(await ana.merge(cy)).toMatchObject({ author: 'cards (2)', added: 2, disagreements: 1 });
  await cy.label('- y');
  expect(await ana.merge(cy, { author: 'Cy' })).toMatchObject({ added: 1 });
  expect(await ana.merge(ben)).toMatchObject({ author: 'cards', added: 0 });
  expect(await ana.answers()).toEqual(['1 me x', '2 Cy y', '2 cards x', '3 Cy y', '3 cards x']);
  expect(codes(await ana.merge(ben, { author: 'Cy', apply: false }))).toEqual(['same-author']);
});

test('a colleague’s verdict stays theirs, and stands only where I have given none', async () => {
  const ana = await newPerson('ana');
  const ben = await newPerson('ben');
  await ana.label('x x');
  await ben.label('y y');
  await ana.merge(ben);
  await ben.merge(ana);
  await ana.label('x');
  await ben.label('y y');
  expect(codes(await ana.merge(ben))).toEqual(['verdicts-differ']);
  expect((await ana.answers()).filter((row) => row.endsWith('!'))).toEqual([
    '1 ben y!',
    '1 me x!',
    '2 ben y!',
  ]);
  expect(Object.values(await ana.labels())).toEqual(['x', 'y']);
  await ana.label('- x');
  expect(Object.values(await ana.labels())).toEqual(['x', 'x']);
});

test('what I changed or cleared after sending a copy does not come back, even on my next computer', async () => {
  const ana = await newPerson('ana');
  await ana.label('x x x');
  const ben = await copyOf(ana, 'ben');
  await ben.label('- - - y');
  await ana.label('y');
  await ana.call('answers.clear', { ids: [2] });
  for (const mine of [await copyOf(ana, 'laptop'), ana]) {
    const report = await mine.merge(ben);
    expect(report).toMatchObject({ added: 1, disagreements: 0, warnings: [{ code: 'outdated-answers' }] });
    expect(await mine.answers()).toEqual(['1 me y', '3 me x', '4 ben y']);
  }
  // Ben's copy took her answers for his own, until it met hers.
  expect(codes(await ben.merge(ana, { author: 'Ana' }))).toEqual(['inherited-answers']);
  expect(await ben.answers()).toEqual(['1 Ana y', '2 Ana x', '3 Ana x', '4 me y']);
});

test('a project that is moved, or sent away and put back, is the same author', async () => {
  const ana = await newPerson('ana');
  const ben = await newPerson('ben');
  await ben.label('x');
  await ana.merge(ben, { author: 'Ben' });
  await ben.session.close();
  const file = placeFor('renamed');
  renameSync(ben.file, file);
  const moved = await personAt(file);
  await moved.label('y');
  const cy = await copyOf(moved, 'cy');
  await cy.label('- x');
  await moved.session.close();
  copyFileSync(cy.file, file);
  const returned = await personAt(file);
  await returned.label('- - y');
  await ana.merge(returned);
  expect(await ana.answers()).toEqual(['1 Ben y', '2 cy x', '3 Ben y']);
});

test('a duplicate is somebody else’s until I say that it is mine', async () => {
  const ana = await newPerson('ana');
  await ana.label('x x');
  await ana.call('project.duplicate', { file: ana.file, name: 'spare' });
  const spare = await personAt(join(dirname(ana.file), 'spare.skewmix'));
  await spare.label('y - y');
  expect(await ana.merge(spare)).toMatchObject({ disagreements: 1 });
  await expect(ana.merge(spare, { ownAuthor: 'spare' })).rejects.toThrow('cannot both be called');
  expect(await ana.merge(spare, { isOwnCopy: true })).toMatchObject({ disagreements: 0 });
  await spare.label('- - - x');
  expect(await ana.merge(spare)).toMatchObject({ isOwnCopy: true, added: 1 });
  expect(await ana.answers()).toEqual(['1 me y', '2 me x', '3 me y', '4 me x']);

  const ben = await copyOf(ana, 'ben');
  await ben.label('- y');
  const cy = await newPerson('cy');
  await cy.merge(ben);
  expect(await cy.answers()).toEqual(['1 ana y', '2 ben y', '3 ana y', '4 ana x']);
});

test('a second merge remembers the name and the classes, through renaming on either side', async () => {
  const ana = await newPerson('ana');
  const ben = await newPerson('ben');
  await ana.label('cat dog');
  await ben.label('Katze Hund');
  const renames = { classes: { 1: 'dog', 2: 'Cat' } };
  await ana.merge(ben, { author: 'Ben', renames });
  const merged = everything(ana.session.project);
  expect(await ana.merge(ben)).toMatchObject({ author: 'Ben', added: 0, disagreements: 0 });
  expect(everything(ana.session.project)).toEqual(merged);
  await ana.call('classes.rename', { id: 1, name: 'feline' });
  await ben.call('classes.rename', { id: 2, name: 'Kater' });
  await ben.label('- - Kater');
  await ana.merge(ben);
  expect(Object.values(await ana.labels())).toEqual(['feline', 'dog', 'feline']);
  expect(await ana.merge(ben, { renames: { classes: { 2: 'dog' } } })).toMatchObject({
    added: 2,
    disagreements: 1,
  });
});

test('a class that I renamed after sending a copy is still the same class', async () => {
  const ana = await newPerson('ana');
  await ana.label('cat dog');
  const ben = await copyOf(ana, 'ben');
  await ana.call('classes.rename', { id: 1, name: 'feline' });
  await ana.call('classes.add', { name: 'bird' });
  await ben.label('- - cat fish');
  await ana.merge(ben);
  expect(Object.values(await ana.labels())).toEqual(['feline', 'dog', 'feline', 'fish']);
});

test('their exclusions are told of, and taken on request', async () => {
  const ana = await newPerson('ana');
  const ben = await copyOf(ana, 'ben');
  await ben.call('labels.exclude', { ids: [1, 2], excluded: true });
  expect(await ana.merge(ben)).toMatchObject({
    theirExclusions: 2,
    warnings: [{ code: 'their-exclusions' }],
  });
  expect((await ana.summary()).counts.excluded).toBe(0);
  expect(await ana.merge(ben, { exclusions: true })).toMatchObject({ warnings: [] });
  expect((await ana.summary()).counts.excluded).toBe(2);
});

/** A copy of the project as format 3 would have left it: no origins, and no lineage. */
function asFormatThree({ file }: { file: string }, name: string): { file: string } {
  const old = placeFor(name);
  const db = new Database(old);
  migrate(db, old, MIGRATIONS.slice(0, 3), false);
  db.pragma('foreign_keys = OFF');
  db.prepare('ATTACH ? AS new').run(file);
  for (const table of [...TRACKED_TABLES.map((each) => each.name), 'steps', 'changes']) {
    const columns = db.prepare("SELECT name FROM pragma_table_info(?, 'main')").pluck().all(table);
    const listed = `"${columns.join('", "')}"`;
    if (columns.length > 0)
      db.exec(`REPLACE INTO main.${table} (${listed}) SELECT ${listed} FROM new.${table}`);
  }
  db.exec(
    "DELETE FROM main.settings WHERE key = 'lineage'; UPDATE main.changes SET row = json_remove(row, '$.origin')",
  );
  db.close();
  return { file: old };
}

test('copies of format 3 are told apart by their answers, and stay so when they are upgraded', async () => {
  const tick = useSteppedClock();
  const first = await newPerson('cards');
  await first.label('x x');
  const ben = await copyOf(first, 'cards');
  const cy = await copyOf(first, 'cards');
  for (const [person, names] of [
    [ben, '- - x'],
    [cy, '- - y'],
    [first, 'y'],
  ] as const) {
    tick();
    await person.label(names);
  }
  const ana = await personAt(asFormatThree(first, 'cards').file);
  await ana.merge(asFormatThree(ben, 'cards'), { author: 'Ben' });
  await ana.merge(asFormatThree(cy, 'cards'));
  expect(await ana.merge(asFormatThree(ben, 'cards'))).toMatchObject({ author: 'Ben', added: 0 });
  expect(await ana.answers()).toEqual(['1 me y', '2 me x', '3 Ben x', '3 cards y']);
  tick();
  await ben.label('- - y');
  const upgraded = await personAt(asFormatThree(ben, 'cards').file);
  tick();
  await upgraded.label('- - - x');
  await ana.merge(upgraded);
  expect(await ana.answers()).toEqual(['1 me y', '2 me x', '3 Ben y', '3 cards y', '4 Ben x']);
});

type Person = Awaited<ReturnType<typeof personAt>>;
interface Row {
  item: number;
  role: string;
  author: string;
  name: string;
  time: number;
}

const rowsOf = ({ session }: Person): Row[] =>
  session.project.all(
    'SELECT item, role, author, name, time FROM answers JOIN classes ON id = class ORDER BY item, role, time',
  );

const anyone = fc.nat(20);
const item = fc.integer({ min: 1, max: ITEMS });
const happening = fc.oneof(
  { weight: 5, arbitrary: fc.record({ by: anyone, item, name: fc.constantFrom('x', 'y', 'z') }) },
  { weight: 1, arbitrary: fc.record({ by: anyone, cleared: item }) },
  { weight: 2, arbitrary: fc.record({ by: anyone, isCopy: fc.boolean() }) },
  { weight: 4, arbitrary: fc.record({ by: anyone, merged: anyone }) },
);

test('among any copies, a merge can be repeated, its order does not matter, and every answer keeps its author', async () => {
  const tick = useSteppedClock();
  const blank = await newPerson('cards');
  await fc.assert(
    fc.asyncProperty(fc.array(happening, { minLength: 16, maxLength: 30 }), async (happenings) => {
      const people = [await copyOf(blank, 'cards'), await copyOf(blank, 'cards')];
      /** For each person, themselves and those whose file theirs was copied from. */
      const forebears = [[0], [1]];
      const giverAt = new Map<number, number>();
      const giverOf = ({ time }: Row) => giverAt.get(time) as number;

      async function mergeAndCheck(own: Person, other: Person, inherited: number[]): Promise<void> {
        const before = rowsOf(own);
        const preview = await own.merge(other, { apply: false });
        expect(await own.merge(other)).toEqual({ ...preview, account: undefined });
        const after = rowsOf(own);
        // Only its giver's later answer replaces one. What was once my own is mine to have changed or cleared.
        for (const row of [
          ...before,
          ...rowsOf(other).filter((each) => !inherited.includes(giverOf(each))),
        ]) {
          const heir = after.find(
            (each) => each.item === row.item && each.role === row.role && giverOf(each) === giverOf(row),
          );
          expect(heir?.time).toBeGreaterThanOrEqual(row.time);
          if (heir?.time === row.time) expect(heir.name).toBe(row.name);
        }
        const byMe = (rows: Row[]) => rows.filter((row) => giverOf(row) === inherited[0]);
        expect(byMe(after)).toEqual(byMe(before));
        for (const row of after) {
          if (row.author === '') expect(inherited).toContain(giverOf(row));
          const odd = after.filter(
            (each) => (each.author === row.author) !== (giverOf(each) === giverOf(row)),
          );
          expect(odd.filter((each) => each.author || row.author)).toEqual([]);
        }
        const merged = everything(own.session.project);
        expect(await own.merge(other)).toMatchObject({ added: 0 });
        expect(everything(own.session.project)).toEqual(merged);
      }

      for (const each of happenings) {
        const by = each.by % people.length;
        const person = people[by];
        giverAt.set(tick(), by);
        if ('name' in each) await person.call('labels.fix', { fixes: [{ id: each.item, name: each.name }] });
        else if ('cleared' in each) await person.call('answers.clear', { ids: [each.cleared] });
        else if ('isCopy' in each) {
          forebears.push([people.length, ...(each.isCopy ? forebears[by] : [])]);
          people.push(await copyOf(each.isCopy ? person : blank, 'cards'));
        } else if (each.merged % people.length !== by)
          await mergeAndCheck(person, people[each.merged % people.length], forebears[by]);
      }

      const outcomes = [];
      for (const order of [people, [...people].reverse()]) {
        const collector = await copyOf(blank, 'cards');
        for (const other of order) await mergeAndCheck(collector, other, []);
        outcomes.push({
          rows: rowsOf(collector).map((row) => ({ ...row, author: giverOf(row) })),
          labels: await collector.labels(),
        });
        await collector.session.close();
      }
      expect(outcomes[0]).toEqual(outcomes[1]);
      for (const { session } of people) await session.close();
    }),
    { numRuns: 5, endOnFailure: true },
  );
});
