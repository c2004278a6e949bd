import { DEFAULT_NETWORK } from '../src/api/pretrained';
import { installedNetwork } from '../src/main/features/network/networks';
import { networkFeatures } from '../src/main/features/network/project-network';
import { readArrays } from '../src/main/store/runs/runs';
import { adjustedRandIndex } from '../src/model';
import { pieceStart } from '../src/model/features/pretrained-sets';
import { POOLINGS, TOKEN_WIDTH } from '../src/model/features/tokens';
import { groupBy, mean, range } from '../src/model/numeric/arrays';
import { type Dense, denseFrom } from '../src/model/numeric/dense';
import {
  type Answers,
  call,
  drawLabels,
  fitAndScore,
  labelOnly,
  openData,
  options,
  session,
} from './harness';
import { linearProbe } from './linear-probe';

export const figure = (values: number[]): string => mean(values).toFixed(3);

/** No more than half of a class. */
export function drawAtMostHalf(answers: Answers, perClass: number, draw: number): number[] {
  const sizes = groupBy(answers.values(), (name) => name);
  return [...groupBy(drawLabels(answers, perClass, draw), (id) => answers.get(id) as string)].flatMap(
    ([name, ids]) => ids.slice(0, (sizes.get(name) as string[]).length >> 1),
  );
}

async function classTokens(ids: Int32Array): Promise<Dense> {
  const { output } = await session.quietly((job) =>
    networkFeatures(session.project, job, installedNetwork(DEFAULT_NETWORK), ids),
  );
  const { cols, values } = output.rows(ids);
  const first = pieceStart(POOLINGS, 'class12');
  return denseFrom(ids.length, TOKEN_WIDTH, (i, j) => values[i * cols + first + j]);
}

export function probeAccuracy(tokens: Dense, answers: Answers, labelled: Set<number>): number {
  const ids = [...answers.keys()];
  const names = [...new Set(answers.values())];
  const actual = [...answers.values()].map((name) => names.indexOf(name));
  const [known, open] = [true, false].map((side) =>
    range(ids.length).filter((i) => labelled.has(ids[i]) === side),
  );
  const predicted = linearProbe(
    tokens,
    known,
    known.map((i) => actual[i]),
    names.length,
  );
  return mean(open.map((i) => Number(predicted[i] === actual[i])));
}

/** The default fit with the network installed, beside logistic regression on its class token. */
export const withNetwork = (name: string) => async (): Promise<void> => {
  if (!(await call('pretrained.status', {})).installed)
    return console.log('Skipped: run "skewmix pretrained install" first.');
  const answers = await openData(name);
  const tokens = await classTokens(Int32Array.from(answers.keys()));
  for (const perClass of [10, 50]) {
    const results = [];
    for (const draw of range(options.draws)) {
      const labelled = drawAtMostHalf(answers, perClass, draw);
      await labelOnly(answers, labelled);
      results.push({
        ...(await fitAndScore(answers)),
        probe: probeAccuracy(tokens, answers, new Set(labelled)),
      });
    }
    const parts = results.flatMap(({ run }) => run.partAccuracies ?? []);
    console.log(
      `${answers.size} images, ${perClass} a class: accuracy ${figure(results.map(({ accuracy }) => accuracy))}, ` +
        `logistic regression ${figure(results.map(({ probe }) => probe))}, confidence ${figure(results.map(({ confidence }) => confidence))}; ` +
        `cross-validated, mixture ${figure(parts.map(({ mixture }) => mixture))} and ridge ${figure(parts.map(({ ridge }) => ridge))} ` +
        `(${results.map(({ run }) => run.descriptor).join(', ')})`,
    );
  }
  const groups = new Set(answers.values()).size;
  const scores = [];
  for (const draw of range(options.draws)) {
    const { run } = await call('runs.fit', {
      settings: { cluster: true, groups: { from: groups, to: groups }, seed: draw + 1 },
    });
    scores.push(adjustedRandIndex([...answers.values()], [...readArrays(session.project, run).predicted]));
  }
  console.log(`no labels, ${groups} groups: ARI ${figure(scores)}`);
};
