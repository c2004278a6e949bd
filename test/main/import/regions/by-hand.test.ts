import { join } from 'node:path';
import { expect, test } from 'vitest';
import { accountText } from '../../../../src/api/accounts';
import { ASK_FIRST } from '../../../../src/api/losses';
import { answer } from '../../../../src/main/handlers/dispatch';
import { openProject } from '../../../support/backend';
import { write } from '../../../support/files';
import { thingsOn, tray } from '../../../support/trays';

const [leaf, berry] = thingsOn(0);
/** Too small beside the others for the finder. */
const seed = { x: 300, y: 200, across: 9, down: 5, name: 'berry' };

const boxRound = ({ x, y, across, down }, margin: number) => ({
  picture: 1,
  from: [x - across - margin, y - down - margin] as [number, number],
  to: [x + across + margin, y + down + margin] as [number, number],
});

async function cutTray() {
  const opened = await openProject();
  const { add, call, folder, rows } = opened;
  await add(
    write(
      join(folder, 'tray.png'),
      await tray([...thingsOn(0), seed])
        .png()
        .toBuffer(),
    ),
  );
  const cut = (source = {}) => call('regions.cut', { source: { kind: 'objects', ...source } });
  expect((await cut()).regions).toBe(6);
  const regions = () => call('regions.list', { picture: 1 });
  const idOf = async ({ x, y }) =>
    (await regions()).find(({ box }) => Math.hypot(box.x + box.w / 2 - x, box.y + box.h / 2 - y) < 5).id;
  const label = async (thing) => call('labels.fix', { fixes: [{ id: await idOf(thing), name: thing.name }] });
  const classes = async () => (await rows()).flatMap(({ label }) => label || []);
  return { ...opened, cut, regions, idOf, label, classes };
}

test('a drawn object has its own area and not its box’s, and none where it cannot be made out', async () => {
  const { call, rows } = await cutTray();
  await call('regions.draw', boxRound(seed, 4));
  await call('regions.draw', { picture: 1, from: [5, 180], to: [35, 210] });
  await call('regions.scale', { pixelsPerMm: 2 });
  const drawn = (await rows()).filter(({ length }) => Number(length) < 16);
  const [traced, empty] = drawn.sort((a, b) => a.length - b.length);
  expect(traced.area / ((Math.PI * 9 * 5) / 4)).toBeCloseTo(1, 0.8);
  expect(empty).toMatchObject({ area: '', length: '15' });
});

test('a box over an outline is that object, with its label, and one over two takes their place', async () => {
  const { call, session, cut, regions, idOf, label, classes } = await cutTray();
  await label(leaf);
  const id = await idOf(leaf);
  expect(await call('regions.draw', boxRound(leaf, 12))).toEqual([id]);
  expect([(await cut()).regions, await classes()]).toEqual([6, ['leaf']]);
  await call('regions.split', { id: await idOf(berry), from: [berry.x, 0], to: [berry.x, 400] });
  expect(await regions()).toHaveLength(7);
  expect(await answer(session, 'regions.draw', { ...boxRound(berry, 5), [ASK_FIRST]: true })).toHaveProperty(
    'value',
  );
  expect((await cut()).regions).toBe(6);
});

test('a split keeps the label of an object that it only trims, and asks before it halves one', async () => {
  const { call, session, idOf, label, classes, regions } = await cutTray();
  await label(leaf);
  const id = await idOf(leaf);
  const splitAt = (x: number) => ({ id, from: [x, 0] as [number, number], to: [x, 400] as [number, number] });
  const refusal = await answer(session, 'regions.split', { ...splitAt(leaf.x), [ASK_FIRST]: true });
  expect('error' in refusal && accountText(refusal.needsConsent, 'planned')).toBe('It removes 1 label.');
  expect(await regions()).toHaveLength(6);
  expect(await call('regions.split', splitAt(leaf.x + 45))).toContain(id);
  expect([(await regions()).length, await classes()]).toEqual([7, ['leaf']]);
});

test('deleted regions stay deleted until the pictures are made whole, and excluded ones are not shown', async () => {
  const { call, cut, idOf, regions } = await cutTray();
  await call('items.remove', { ids: [await idOf(berry)] });
  expect(await cut({ sensitivity: 1.2 })).toMatchObject({
    regions: 5,
    warnings: [{ code: 'deleted-regions' }],
  });
  await call('labels.exclude', { ids: [await idOf(leaf)], excluded: true });
  expect(await regions()).toHaveLength(4);
  await call('regions.clear', {});
  expect((await cut()).regions).toBe(6);
  const cutTiles = async (side: number) =>
    (await call('regions.cut', { source: { kind: 'tiles', side } })).regions;
  await cutTiles(200);
  await call('items.remove', { ids: [(await regions())[0].id] });
  expect([await cutTiles(200), await cutTiles(300)]).toEqual([5, 4]);
});
