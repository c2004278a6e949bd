// One name, one number: the sidebar, the grid, Counts and the export must agree, with each other and with the answers.
import { readFileSync } from 'node:fs';
import { expect } from 'vitest';
import { type Question, UNNAMED_QUESTION, YES } from '../../../src/api/questions';
import { callingByCase } from '../../../src/main/hosts/cli/cases-command';
import { sum } from '../../../src/model/numeric/arrays';
import { readCsv } from '../../support/files';
import type { Answer, State } from './state';
import type { World } from './world';

type Tally = Record<string, number>;

const withoutZeros = (entries: [string, number][]): Tally =>
  Object.fromEntries(entries.filter(([, count]) => count > 0));

function tallyOf(names: string[]): Tally {
  const tally: Tally = {};
  for (const name of names) if (name) tally[name] = (tally[name] ?? 0) + 1;
  return tally;
}

/** For the open question. The sidebar's figure is added up here as the window does it. */
async function onScreen({ call }: Pick<World, 'call'>, question: Question) {
  const { project } = await call('app.state', {});
  const { classes, counts, runs } = project as NonNullable<typeof project>;
  const run = runs.length > 0 ? Math.max(...runs.map((each) => each.run)) : null;
  const groups = run === null ? [] : await call('items.groups', { run });
  const predicted = (id: number): number =>
    sum(groups.filter(({ classId }) => classId === id).map(({ unlabelled }) => unlabelled));
  const assigned = withoutZeros(classes.map(({ id, name, answered }) => [name, answered + predicted(id)]));

  const { items, labelled, accepted, checked, excluded, unlabelled } = counts;
  expect(labelled + accepted + checked + excluded + unlabelled, "the sidebar's parts").toBe(items);
  for (const { id, name } of classes) {
    const { total } = await call('items.list', { filter: { kind: 'assigned', id }, run });
    expect(total, `the grid's "${name}" against the sidebar`).toBe(assigned[name] ?? 0);
  }
  if (question.isTag) {
    const tag = (await call('tags.counts', {})).find(({ id }) => id === question.id);
    expect(tag?.assigned, "the tag's count against the sidebar").toBe(assigned[YES] ?? 0);
  }
  // With nothing to count, Counts says so instead.
  const canCount = Object.keys(assigned).length > 0;
  const keys = canCount ? [null, ...(await call('estimates.groupings', {})).map(({ key }) => key)] : [];
  for (const by of keys) {
    const { rows } = await call('estimates.counts', { run, by });
    const inCounts = tallyOf(rows.flatMap((row) => Array(row.assigned).fill(row.class)));
    expect(inCounts, `Counts by ${by} against the sidebar`).toEqual(assigned);
  }
  return { assigned, counts, labelled: withoutZeros(classes.map(({ name, labelled }) => [name, labelled])) };
}

async function exported(world: World, everyQuestion: boolean): Promise<string> {
  const out = world.freePath('.csv');
  return (await world.call('export.write', { format: 'csv', out, everyQuestion })).out;
}

/** Where people agree, or only one has answered, no rule is needed to say what the label must be. */
function expectLabelsOfAnswers(rows: Record<string, string>[], state: State, question: Question): void {
  const { background } = state.rows.questions.find(({ id }) => id === question.id) ?? {};
  // Such an answer says only that some item of a case shows its class.
  const isLoose = (answer: Answer): boolean =>
    answer.of_case !== null && background !== null && answer.class !== background;
  for (const { path, label } of rows) {
    const given = state.answers
      .filter((answer) => !isLoose(answer))
      .filter((answer) => answer.path === path && answer.question === question.id && answer.role !== 'truth')
      .map(({ className }) => className);
    if (new Set(given).size <= 1) expect(label, `the exported label of ${path}`).toBe(given[0] ?? '');
    else expect([...given, ''], `the exported label of ${path}`).toContain(label);
  }
}

async function expectCasesToAgree(world: World, question: Question, items: number): Promise<void> {
  const { assigned, counts } = await onScreen({ call: callingByCase(world.call) }, question);
  const rows = readCsv(
    (await world.call('export.write', { format: 'cases', out: world.freePath('.csv') })).out,
  );
  expect([rows.length, sum(rows.map((row) => Number(row.items)))]).toEqual([counts.items, items]);
  const included = rows.filter(({ excluded }) => !excluded);
  expect(tallyOf(included.map((row) => row.class)), 'the cases against the sidebar').toEqual(assigned);
}

export async function expectViewsToAgree(world: World, state: State): Promise<void> {
  if (state.items.length === 0) return;
  const { questions } = await world.summary();
  const tables: string[] = [];
  for (const question of questions) {
    await world.call('questions.choose', { name: question.name });
    // An export first predicts for any new items, so the screen is asked on both sides of it.
    await onScreen(world, question);
    const rows = readCsv(await exported(world, false));
    const { assigned, labelled, counts } = await onScreen(world, question);
    const included = rows.filter(({ excluded }) => !excluded);
    expect(rows.map(({ path }) => path)).toEqual(state.items.map(({ path }) => path));
    expect([rows.length, rows.length - included.length]).toEqual([counts.items, counts.excluded]);
    expect(tallyOf(included.map((row) => row.class)), 'the export against the sidebar').toEqual(assigned);
    const byPeople = included.filter((row) => ['person', 'cluster'].includes(row.class_source));
    expect(tallyOf(byPeople.map(({ label }) => label)), "the export's labels against the sidebar").toEqual(
      labelled,
    );
    expectLabelsOfAnswers(rows, state, question);
    if ((await world.summary()).cases) await expectCasesToAgree(world, question, rows.length);

    if (questions.length === 1) continue;
    const table = await exported(world, true);
    const isRenamed = question.name === UNNAMED_QUESTION && question !== questions[0];
    const column = isRenamed ? `question_${question.name}` : question.name;
    expect(
      readCsv(table).map((row) => row[column]),
      `the column "${column}"`,
    ).toEqual(rows.map((row) => row.class));
    tables.push(readFileSync(table, 'utf8'));
  }
  for (const table of tables) expect(table, "the window's table, from another question").toBe(tables[0]);
}
