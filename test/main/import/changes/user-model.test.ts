// A user does ordinary things to files and to a project, at random. The model knows each picture by its pixels.
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, utimesSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { crc32 } from 'node:zlib';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { losslessPixels } from '../../../../src/main/formats/working-copy';
import { readCopy } from '../../../../src/main/store/items/items';
import { readOrigin } from '../../../../src/main/store/sources/sources';
import { range } from '../../../../src/model/numeric/arrays';
import { createRandom, shuffled } from '../../../../src/model/numeric/random';
import { openProject } from '../../../support/backend';
import { exampleImage, scratchFolder, write } from '../../../support/files';
import { everything, listItems } from '../../../support/items';

const CLASSES = ['a', 'b', 'c'];
const STEPS = 70;

/** Every file has one size and one time, so that neither can tell two pictures apart. */
const pgm = (pixels: Uint8Array) => Buffer.concat([Buffer.from('P5 28 28 255\n'), pixels]);

async function simulate(seed: number) {
  const random = createRandom(seed);
  const pick = <Value>(values: Value[]) => shuffled(values, random)[0];
  const project = await openProject();
  const store = project.session.project;
  const home = scratchFolder();
  let folder = join(home, 'card');
  let made = 0;
  /** By the checksum of any pixels that a picture has had. */
  const pictures = new Map<number, number>();
  const files = () =>
    readdirSync(folder, { recursive: true, encoding: 'utf8' })
      .filter((name) => name.endsWith('.pgm'))
      .sort()
      .map((name) => join(folder, name));
  const pixelsIn = (file: string) => readFileSync(file).subarray(-784);
  const pictureIn = (file: string) => pictures.get(crc32(pixelsIn(file)));
  const pictureOf = (item: number) =>
    pictures.get(crc32(losslessPixels(readCopy(store, item)).data)) as number;
  function put(
    file: string,
    picture = made++,
    pixels: Uint8Array = exampleImage('clothes', picture % 10, Math.floor(picture / 10)).data,
  ) {
    pictures.set(crc32(pixels), picture);
    utimesSync(write(file, pgm(pixels)), 1e9, 1e9);
  }
  const freeName = () => join(folder, pick(['', 'x', 'y']), `${made++}.pgm`);
  function move(from: string, to: string) {
    mkdirSync(dirname(to), { recursive: true });
    renameSync(from, to);
  }
  const fill = () => range(8).map((i) => put(join(folder, 'x', `${i}.pgm`)));
  fill();
  for (const name of CLASSES) await project.call('classes.add', { name });

  /** The label of each item, and its picture, in every state that undo and redo can reach. */
  type Known = Map<number, { picture: number; label: number | null }>;
  const states = [{ known: new Map() as Known, rows: everything(store) }];
  let now = 0;
  const stepCount = () => store.column('SELECT max(id) FROM steps WHERE NOT undone')[0];
  async function act(work: () => Promise<unknown>, change: (known: Known) => void) {
    const before = stepCount();
    const known = new Map(states[now].known);
    await work();
    change(known);
    if (stepCount() === before) expect(known).toEqual(states[now].known);
    else states.splice(++now, Infinity, { known, rows: everything(store) });
  }
  const anyItem = () => pick([...states[now].known.keys()]);

  const importAll = () =>
    act(
      () => project.add(folder),
      (known) => {
        // Every file is one item, and an item is new only for pixels that the project did not have.
        const items = listItems(store).map(({ id }) => ({
          id,
          origin: readOrigin(store, id),
          pixels: crc32(losslessPixels(readCopy(store, id)).data),
        }));
        for (const file of files()) {
          const holders = items.filter(({ pixels }) => pixels === crc32(pixelsIn(file)));
          expect(holders.filter(({ origin }) => origin.file === file && !origin.missing)).toHaveLength(1);
          if (!holders.every(({ id }) => known.has(id))) expect(holders).toHaveLength(1);
        }
        for (const { id } of items)
          if (!known.has(id)) known.set(id, { picture: pictureOf(id), label: null });
      },
    );

  const onDisk = [
    () => put(freeName()),
    () => move(pick(files()), freeName()),
    () => put(pick(files())),
    () => rmSync(pick(files())),
    function edit() {
      const file = pick(files());
      put(
        file,
        pictureIn(file),
        pixelsIn(file).map((value) => 0.9 * value + 12),
      );
    },
    function renumber() {
      const all = files();
      for (const file of all) move(file, `${file}.aside`);
      for (const [i, file] of shuffled(all, random).entries()) move(`${all[i]}.aside`, file);
    },
    () => existsSync(join(folder, 'x')) && move(join(folder, 'x'), join(folder, `z${made++}`)),
    function moveFolder() {
      const to = join(home, String(made++), pick(['card', 'other']));
      move(folder, to);
      folder = to;
    },
    function swapCard() {
      const shelved = readdirSync(home).filter((name) => name.startsWith('out'));
      move(folder, join(home, `out${made++}`));
      if (shelved.length > 0) move(join(home, pick(shelved)), folder);
      else fill();
    },
  ];
  async function label() {
    const id = anyItem();
    const classId = pick([1, 2, 3]);
    if (id)
      await act(
        () => project.call('labels.set', { ids: [id], classId }),
        (known) => known.set(id, { picture: pictureOf(id), label: classId }),
      );
  }
  async function walk(way: 'undo' | 'redo') {
    if (!states[now + (way === 'undo' ? -1 : 1)]) return;
    await project.call(`history.${way}`, {});
    now += way === 'undo' ? -1 : 1;
    expect(everything(store)).toEqual(states[now].rows);
  }
  async function exportFolders() {
    const out = await project.exportAs('folders');
    const written = [];
    for (const name of readdirSync(out, { recursive: true, encoding: 'utf8' }).filter((each) =>
      each.includes('.'),
    )) {
      const file = join(out, name);
      const pixels = name.endsWith('.pgm')
        ? pixelsIn(file)
        : await sharp(file).toColourspace('b-w').raw().toBuffer();
      written.push(`${dirname(name)} ${pictures.get(crc32(pixels))}`);
    }
    const expected = [...states[now].known.values()].map(
      ({ picture, label }) => `${CLASSES[(label ?? 0) - 1] ?? 'unlabelled'} ${picture}`,
    );
    expect(written.sort()).toEqual(expected.sort());
  }
  const inProject = [
    importAll,
    importAll,
    importAll,
    label,
    label,
    label,
    async function remove() {
      const id = anyItem();
      if (id)
        await act(
          () => project.call('items.remove', { ids: [id] }),
          (known) => known.delete(id),
        );
    },
    () => walk('undo'),
    () => walk('undo'),
    () => walk('redo'),
    () => states[now].known.size > 0 && exportFolders(),
  ];

  await importAll();
  for (const _ of range(STEPS)) {
    if (files().length < 3) put(freeName());
    await pick(pick([onDisk, inProject, inProject]) as (() => unknown)[])();
    // No label is on another picture, and none is lost.
    expect(new Map(listItems(store).map(({ id, label }) => [id, { picture: pictureOf(id), label }]))).toEqual(
      states[now].known,
    );
  }
  while (now > 0) await walk('undo');
}

test.each(range(Number(process.env.SKEWMIX_TEST_USERS ?? 6)))(
  'labels stay with their pictures, for user %i',
  simulate,
);
