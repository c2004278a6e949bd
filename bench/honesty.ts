// Does the headline hold? Labels real sets as people do, and sets what Skewmix says against the true classes.
import { appendFileSync, existsSync, readFileSync } from 'node:fs';
import { listClasses } from '../src/main/store/answers/classes';
import { listRuns } from '../src/main/store/runs/runs';
import { type Answers, call, openData, options, session } from './harness';
import { CASES } from './honesty/cases';
import { measure } from './honesty/measure';
import { type Result, report } from './honesty/report';

/** Each case has at least this many draws, shared among its sets. */
const FEWEST_DRAWS = 20;

const among = (list: string | undefined, name: string): boolean => list?.split(',').includes(name) ?? true;

/** Leaves the images and their features, so that one import serves every draw. */
async function forgetAnswers(answers: Answers): Promise<void> {
  await call('labels.exclude', { ids: [...answers.keys()], excluded: false });
  for (const { id } of listClasses(session.project)) await call('classes.delete', { id });
  for (const { run } of listRuns(session.project)) await call('runs.delete', { run });
}

/** With --out, each draw is saved as a line of JSON, and a later call carries on from there. */
const savedResults = (): Result[] =>
  options.out && existsSync(options.out)
    ? readFileSync(options.out, 'utf8')
        .split('\n')
        .flatMap((line) => (line ? JSON.parse(line) : []))
    : [];

async function main(): Promise<void> {
  const results = savedResults();
  const planned = Object.entries(CASES)
    .filter(([name]) => among(options.only, name))
    .flatMap(([name, { sets, label }]) => {
      const draws = Math.max(options.draws, Math.ceil(FEWEST_DRAWS / sets.length));
      return sets.flatMap((set) => Array.from({ length: draws }, (_, draw) => ({ name, set, draw, label })));
    })
    .filter(
      ({ name, set, draw }) =>
        among(options.sets, set) &&
        !results.some((done) => done.case === name && done.set === set && done.draw === draw),
    );
  for (const set of new Set(planned.map((each) => each.set))) {
    const answers = await openData(set);
    for (const { name, draw, label } of planned.filter((each) => each.set === set)) {
      console.error(`${set}, ${name}, draw ${draw + 1}`);
      await forgetAnswers(answers);
      const result = { case: name, set, draw, ...(await measure(answers, draw, await label(answers, draw))) };
      results.push(result);
      if (options.out) appendFileSync(options.out, `${JSON.stringify(result)}\n`);
    }
  }
  report(results);
  await session.close();
}

void main();
