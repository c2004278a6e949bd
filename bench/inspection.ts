import { readFileSync, statSync } from 'node:fs';
import { basename, join } from 'node:path';
import sharp from 'sharp';
import { DEFAULT_NETWORK } from '../src/api/pretrained';
import { heatAt } from '../src/main/export/formats/heatmaps';
import { lookAt } from '../src/main/features/network/good-parts';
import { installedNetwork } from '../src/main/features/network/networks';
import { isInstalled } from '../src/main/features/network/weights';
import { positionOf } from '../src/main/store/runs/run-arrays';
import { readArrays } from '../src/main/store/runs/runs';
import { heatMaps } from '../src/main/tasks/inspect/heat-maps';
import { groupBy, mean, range, sum } from '../src/model/numeric/arrays';
import { ascendingPlaces } from '../src/model/numeric/order';
import { createRandom, shuffled } from '../src/model/numeric/random';
import { listItems } from '../test/support/items';
import { call, newProject, options, scratch, seconds, session } from './harness';
import { figure } from './network-accuracy';

/** By the ranks of the scores, as Mann and Whitney count them. */
function auroc(scores: number[], isFaulty: boolean[]): number {
  let below = 0;
  let pairs = 0;
  for (const at of ascendingPlaces(scores)) {
    if (isFaulty[at]) pairs += below;
    else below++;
  }
  return pairs / (below * (scores.length - below));
}

const SOUND_TILES = 70;

/** A tile was shot several times. One shot of each is taken, so that no tile is both learned and tested. */
function oneShotOfEachTile(): string[] {
  const rows = readFileSync(join(options.data, 'tiles.csv'), 'utf8')
    .trim()
    .split(/\r?\n/)
    .slice(1)
    .map((line) => line.split(','));
  const random = createRandom(1);
  const shots = shuffled([...groupBy(rows, ([, tile]) => tile).values()], random).map(
    (own) => own[random.below(own.length)][0],
  );
  const isSound = (path) => path.startsWith('free/');
  return [...shots.filter(isSound).slice(0, SOUND_TILES), ...shots.filter((path) => !isSound(path))].map(
    (path) => join(options.data, 'tiles', path),
  );
}

async function openParts(product: string) {
  await newProject();
  const sources =
    product === 'tiles'
      ? oneShotOfEachTile()
      : ['learn', 'good', 'faulty'].map((name) => join(options.data, 'parts', product, name));
  await call('import.run', { sources, folders: 'ignore' });
  const isFaulty = ({ path }, i) =>
    product === 'tiles' ? !sources[i].includes('free') : path.startsWith('faulty/');
  const items = listItems(session.project).map((item, i) => ({ ...item, isFaulty: isFaulty(item, i) }));
  return { items, good: await call('classes.add', { name: 'good' }) };
}

async function learnFrom(
  { items, good }: Awaited<ReturnType<typeof openParts>>,
  count: number,
  draw: number,
  settings: object,
) {
  const learned = shuffled(
    items.filter(({ isFaulty }) => !isFaulty),
    createRandom(draw, count),
  ).slice(0, count);
  await call('labels.set', { ids: items.map(({ id }) => id), classId: null });
  await call('labels.set', { ids: learned.map(({ id }) => id), classId: good });
  const run = await call('runs.fit', { settings });
  const { ids, distance, predicted } = readArrays(session.project, run.run);
  const tested = items.filter((item) => !learned.includes(item));
  const alarms = (faulty) =>
    mean(
      tested.filter(({ isFaulty }) => isFaulty === faulty).map(({ id }) => predicted[positionOf(ids, id)]),
    );
  const scores = tested.map(({ id }) => distance[positionOf(ids, id)]);
  return {
    run,
    tested,
    auroc: auroc(
      scores,
      tested.map(({ isFaulty }) => isFaulty),
    ),
    falseAlarms: alarms(false),
    caught: alarms(true),
  };
}

const MASK_SIDE = 224;

async function pixelAuroc({ run, tested }: Awaited<ReturnType<typeof learnFrom>>): Promise<number> {
  const scores = [];
  const isFaulty = [];
  await session.quietly(async (job) => {
    for await (const { id, map } of heatMaps(
      session.project,
      job,
      run.run,
      tested.map((item) => item.id),
    )) {
      const item = tested.find((each) => each.id === id);
      const file = join(options.data, 'parts/bottle/masks', basename(item.path).replace(/\.\w+$/, '.png'));
      const mask = item.isFaulty
        ? await sharp(file).resize(MASK_SIDE, MASK_SIDE).extractChannel(0).raw().toBuffer()
        : [];
      for (const pixel of range(MASK_SIDE ** 2)) {
        scores.push(
          heatAt(
            map,
            (Math.floor(pixel / MASK_SIDE) + 0.5) / MASK_SIDE,
            ((pixel % MASK_SIDE) + 0.5) / MASK_SIDE,
          ),
        );
        isFaulty.push(mask[pixel] > 127);
      }
    }
  });
  return auroc(scores, isFaulty);
}

export const inspection = (product: string) => async () => {
  const parts = await openParts(product);
  const ways = options.pretrained
    ? [options.pretrained]
    : isInstalled(DEFAULT_NETWORK)
      ? ['auto', 'none']
      : ['none'];
  for (const pretrained of ways)
    for (const count of [5, 20]) {
      const results = [];
      for (const draw of range(options.draws))
        results.push(await learnFrom(parts, count, draw, { pretrained }));
      const of = (name) => figure(results.map((result) => result[name]));
      const hasMasks = product === 'bottle' && pretrained === 'auto';
      console.log(
        `${pretrained === 'auto' ? 'network' : 'built-in'}, ${count} good parts: AUROC ${of('auroc')}, caught ${of('caught')}, ` +
          `false alarms ${of('falseAlarms')} of ${figure([results[0].run.inspection.falseAlarms])} promised, ` +
          `turned in ${sum(results.map(({ run }) => Number(run.inspection.isTurned === true)))}` +
          (hasMasks ? `, pixel AUROC ${figure([await pixelAuroc(results[0])])}` : ''),
      );
    }
};

/** On one core: `predict` on the faulty bottles, against the network alone. The models are of sound tiles, of which there are enough. */
export async function inspectionSpeed() {
  if (!isInstalled(DEFAULT_NETWORK)) return console.log('Skipped: install the network first.');
  const network = {
    ...installedNetwork(DEFAULT_NETWORK),
    rows: DEFAULT_NETWORK.sides.close,
    cols: DEFAULT_NETWORK.sides.close,
  };
  for (const count of [20, 500]) {
    await newProject();
    const folder = join(options.data, 'tiles', 'free');
    await call('import.run', { sources: [folder], folders: 'ignore' });
    const ids = listItems(session.project).map(({ id }) => id);
    await call('items.remove', { ids: ids.slice(count) });
    await call('labels.set', {
      ids: ids.slice(0, count),
      classId: await call('classes.add', { name: 'good' }),
    });
    const run = await call('runs.fit', { settings: {} });
    const model = join(scratch, 'model.json');
    const out = join(scratch, 'out.csv');
    await call('export.write', { format: 'model', out: model });
    const predict = () =>
      call('export.predictions', {
        model,
        sources: [join(options.data, 'parts/bottle/faulty')],
        out,
        jobs: 1,
      });
    const { predicted } = await predict();
    const images = range(predicted).map(() => new Uint8Array(3 * network.rows ** 2).map((_, at) => at % 251));
    const ours = await seconds(predict);
    const alone = await seconds(() => session.quietly((job) => lookAt(job, network, images)));
    console.log(
      `${count} good parts: fit ${run.seconds.toFixed(0)} s, model ${(statSync(model).size / 1e6).toFixed(0)} MB, ` +
        `${((1000 * ours) / predicted).toFixed(0)} ms an image, which is ${(ours / alone).toFixed(2)} times the network's own`,
    );
  }
}
