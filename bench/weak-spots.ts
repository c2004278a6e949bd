// Hides one kind of image from a classifier's training, and asks whether the first weak spot is that kind.
import { imagePoints, reviewFeatures } from '../src/main/features/points';
import { readContents } from '../src/main/store/items/contents';
import { mean, range } from '../src/model/numeric/arrays';
import { type Dense, selectRows } from '../src/model/numeric/dense';
import { createEngine } from '../src/model/numeric/kernels/engine';
import { createRandom, type Random, shuffled } from '../src/model/numeric/random';
import { findWeakSpots } from '../src/model/review/weak-spots';
import { openData, options, session } from './harness';
import { linearProbe } from './linear-probe';

const LEARNED_FROM = 200;
const MOST_TESTED = 2000;
/** A classifier that gets most of the hidden kind right has no weak spot there, so that draw is made again. */
const LEAST_ERROR = 0.5;
const PURE = 0.8;
const engine = createEngine();

interface Draw {
  tested: number[];
  hidden: string;
  actual: Int32Array;
  wrong: Uint8Array;
}

/** The kinds are dealt into two classes. */
function hideOneKind(features: Dense, kinds: string[], random: Random): Draw {
  const order = shuffled(new Set(kinds), random);
  const [hidden] = order;
  const classOf = (item: number): number => Number(order.indexOf(kinds[item]) < order.length / 2);
  const items = shuffled(range(kinds.length), random);
  const learned = items.slice(0, LEARNED_FROM).filter((item) => kinds[item] !== hidden);
  const tested = items.slice(LEARNED_FROM, LEARNED_FROM + MOST_TESTED);
  const predicted = linearProbe(features, learned, learned.map(classOf), 2);
  const wrong = Uint8Array.from(tested, (item) => Number(predicted[item] !== classOf(item)));
  if (mean(wrong.filter((_, i) => kinds[tested[i]] === hidden)) < LEAST_ERROR)
    return hideOneKind(features, kinds, random);
  return { tested, hidden, actual: Int32Array.from(tested, classOf), wrong };
}

function measureWeakSpots(
  name: string,
  features: Dense,
  points: Dense,
  kinds: string[],
  draws: number,
): void {
  const random = createRandom(2);
  let pure = 0;
  let alarms = 0;
  for (const _ of range(draws)) {
    const { tested, hidden, actual, wrong } = hideOneKind(features, kinds, random);
    const own = selectRows(points, tested);
    const [first] = findWeakSpots(engine, own, { actual, wrong }, random);
    if (first && mean(first.members.map((i) => Number(kinds[tested[i]] === hidden))) >= PURE) pure++;
    const byChance = { actual, wrong: Uint8Array.from(shuffled(wrong, random)) };
    if (findWeakSpots(engine, own, byChance, random).length > 0) alarms++;
  }
  console.log(
    `${name}: the first spot is the hidden kind in ${pure} of ${draws} draws; shuffled errors give a spot in ${alarms}`,
  );
}

export async function hiddenKinds(): Promise<void> {
  for (const name of (options.sets ?? 'clothes,flowers,trash').split(',')) {
    const answers = await openData(name);
    const { ids } = readContents(session.project);
    const described = await session.quietly((job) => reviewFeatures(session.project, job, ids, null, true));
    const kinds = Array.from(ids, (id) => answers.get(id) as string);
    const features = await imagePoints(described, ids, { kind: 'full' });
    measureWeakSpots(name, features, await imagePoints(described, ids), kinds, options.draws);
  }
}
