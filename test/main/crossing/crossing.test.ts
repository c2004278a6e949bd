// Faults lie where features meet, so a user crosses them all at random. A failure is told as its requests.
// SKEWMIX_TEST_SEEDS=100-200 tries more users, and SKEWMIX_TEST_SHRINK=1 shrinks their failures.
import fc from 'fast-check';
import { afterAll, test, vi } from 'vitest';
import { Session } from '../../../src/main/handlers/session';
import { Pool } from '../../../src/main/workers/pool';
import { nodeRuntime } from '../../../src/main/workers/runtime';
import { range } from '../../../src/model/numeric/arrays';
import { root } from '../../support/files';
import { COMMANDS, WEIGHTS } from './commands';
import { MISHAPS } from './mishaps';
import { expectRecoverable } from './recoverable';
import { MANNERS, type Move, User } from './user';
import { World } from './world';

/** Each gives the later moves something else to disturb. */
const OPENINGS = [
  ['import a folder', 'label by name', 'import a folder', 'classify', 'a colleague works on a copy'],
  ['import a folder', 'label by name', 'cut', 'label by name', 'classify', 'a colleague works on a copy'],
  [
    'import a folder',
    'label by name',
    'add a tag',
    'toggle a tag',
    'a colleague works on a copy',
    'merge a copy',
  ],
  [
    'import a folder',
    'label by name',
    'choose the cases',
    'choose the cases',
    'answer a case',
    'classify',
    'a colleague works on a copy',
  ],
];
const MOVES = 30;
const [FIRST, LAST] = (process.env.SKEWMIX_TEST_SEEDS ?? '1-12').split('-').map(Number);
/** Shrinking takes minutes, so it is asked for. */
const SHRINKS = Boolean(process.env.SKEWMIX_TEST_SHRINK);

const commands = Object.keys(COMMANDS).flatMap((name) => Array<string>(WEIGHTS[name] ?? 1).fill(name));
const manners = [...MANNERS, ...MANNERS, ...(Object.keys(MISHAPS) as (keyof typeof MISHAPS)[])];

const move: fc.Arbitrary<Move> = fc.record({
  command: fc.noShrink(fc.constantFrom(...commands)),
  seed: fc.noShrink(fc.nat()),
  manner: fc.constantFrom(...manners),
});

// Projects are closed hundreds of times, and starting their processes again would take most of the time.
const session = new Session(nodeRuntime(root));
const retiring = vi.spyOn(Pool.prototype, 'retireIdle').mockImplementation(() => {});
afterAll(async () => {
  retiring.mockRestore();
  await session.close();
});

async function play(moves: Move[]): Promise<void> {
  const world = await World.create(session);
  const user = new User(world);
  try {
    for (const each of moves) await user.take(each);
    await expectRecoverable(world);
    await user.undoEverything();
  } catch (error) {
    (error as Error).message += `\n\nAfter:\n${user.story.join('\n')}\n`;
    throw error;
  } finally {
    await world.close();
  }
}

test.each(range(LAST - FIRST + 1).map((i) => FIRST + i))(
  'no answer changes in silence, for user %i',
  async (seed) => {
    const opening = OPENINGS[seed % OPENINGS.length].map(
      (command, i): Move => ({ command, seed: seed + i, manner: 'plainly' }),
    );
    const moves = [...opening, ...fc.sample(fc.noBias(move), { seed, numRuns: MOVES })];
    // A sequence of full length is the one example, so that shrinking can then leave out any of its moves.
    await fc.assert(fc.asyncProperty(fc.subarray(moves), play), {
      examples: [[moves]],
      numRuns: 1,
      endOnFailure: !SHRINKS,
    });
  },
);
