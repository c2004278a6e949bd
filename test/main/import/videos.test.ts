import { chmodSync, cpSync, existsSync, readdirSync, readFileSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { zipSync } from 'fflate';
import sharp from 'sharp';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { viewOriginal } from '../../../src/main/originals/originals';
import { renderSources } from '../../../src/main/originals/source-views';
import { readFiles } from '../../../src/main/reading/read-files';
import { readCopy } from '../../../src/main/store/items/items';
import { idsAtPaths } from '../../../src/main/store/items/removal';
import { captureTimes, readOrigin } from '../../../src/main/store/sources/sources';
import { openProject } from '../../support/backend';
import { cliJson } from '../../support/cli';
import { digitPng, readCsv, scratchFolder, write } from '../../support/files';
import { listItems } from '../../support/items';
import { FFMPEG, ffmpeg, numberOn, writeClip } from '../../support/videos';

function useFfmpeg(program: string) {
  vi.stubEnv('SKEWMIX_FFMPEG', program);
  onTestFinished(() => void vi.unstubAllEnvs());
}

/** The real ffmpeg behind a script, which counts its runs, and with `shifts` stands for a version that rounds otherwise. */
function watchFfmpeg(shifts = false) {
  const script = join(scratchFolder(), 'ffmpeg');
  const args = shifts ? `"\${@//format=rgb24/format=rgb24,lutrgb=g=val+2}"` : '"$@"';
  write(script, `#!/usr/bin/env bash\necho >> "$0.runs"\nexec "${FFMPEG}" ${args}\n`);
  chmodSync(script, 0o755);
  useFfmpeg(script);
  return () => (existsSync(`${script}.runs`) ? readFileSync(`${script}.runs`).length : 0);
}

async function start() {
  const project = await openProject();
  const items = () => listItems(project.session.project);
  const idOf = (path: string) => items().find((item) => item.path === path)?.id as number;
  return {
    ...project,
    idOf,
    cam: join(scratchFolder(), 'cam'),
    /** By path, the number on each working copy. */
    async shown() {
      const numbers = items().map(async ({ id, path }) => [
        path,
        await numberOn(readCopy(project.session.project, id).data),
      ]);
      return Object.fromEntries(await Promise.all(numbers));
    },
    label: (labels: Record<string, string>) =>
      project.call('labels.fix', {
        fixes: Object.entries(labels).map(([path, name]) => ({ id: idOf(path), name })),
      }),
    at: (source: string, every: number) =>
      project.call('import.run', { sources: [source], folders: 'ignore', every }),
  };
}

const reasonsOf = ({ skipped }: { skipped: { path: string; reason: string }[] }) =>
  Object.fromEntries(skipped.map(({ path, reason }) => [path, reason]));

test('without ffmpeg, the videos are named with a way to get it, and the images go in', async () => {
  vi.stubEnv('PATH', scratchFolder());
  useFfmpeg(process.platform === 'darwin' ? '/nowhere' : '');
  const { cam, add, call } = await start();
  write(join(cam, 'clip.mp4'), Buffer.from('\0\0\0\x18ftypisom\0\0\0\0'));
  write(join(cam, 'photo.png'), digitPng(1, 0));
  expect(await call('import.survey', { sources: [cam] })).toMatchObject({
    videos: 1,
    howToGetFfmpeg: expect.stringContaining('ffmpeg.org'),
  });
  const report = await add(cam);
  expect(report.imported).toBe(1);
  expect(reasonsOf(report)).toEqual({ 'cam/clip.mp4': expect.stringMatching(/needs ffmpeg.*install/) });
});

describe.skipIf(!FFMPEG || process.platform === 'win32')('videos', () => {
  test('each container gives the frame on show at each second, in the grid and from its original', async () => {
    const runs = watchFfmpeg();
    const { cam, add, shown, idOf, session, rows } = await start();
    const kinds = {
      'a.mp4': [],
      'a.mov': ['-output_ts_offset', '7'],
      'a.avi': ['-c:v', 'mpeg4', '-bf', '2', '-q:v', '2'],
      'b.avi': ['-c:v', 'mjpeg', '-pix_fmt', 'yuvj420p', '-q:v', '2'],
      'a.mkv': ['-output_ts_offset', '0.3'],
      'a.webm': ['-deadline', 'realtime', '-cpu-used', '8'],
      // Small packets, so that each of these tiny frames has a time stamp of its own.
      'a.mpg': ['-c:v', 'mpeg2video', '-q:v', '2', '-packetsize', '64'],
    };
    for (const [name, options] of Object.entries(kinds))
      writeClip(join(cam, 'elk', name), { seconds: 13.5, options });
    expect((await add(cam, 'label')).skipped).toEqual([]);
    expect(runs()).toBe(7);
    const paths = Object.keys(kinds).map((name) => `cam/elk/${name}`);
    const frames = paths.flatMap((path) => Array.from({ length: 14 }, (_, t) => [`${path}#t=${t}`, 10 * t]));
    expect(await shown()).toEqual(Object.fromEntries(frames));
    for (const { path, video, label } of await rows())
      expect([video, label]).toEqual([path.split('#')[0], 'elk']);
    for (const path of paths) {
      const image = await session.quietly((job) =>
        viewOriginal(job, session.project, idOf(`${path}#t=12`), 1000),
      );
      expect([path, await numberOn(image as Uint8Array)]).toEqual([path, 120]);
    }
    expect(idsAtPaths(session.project, ['cam/elk/a.mp4'])).toHaveLength(14);
  });

  test('a frame is upright, has square pixels, and has its clip’s start plus its offset', async () => {
    const { cam, at, idOf, session, rows, exportAs } = await start();
    const plain = writeClip(join(scratchFolder(), 'plain.mp4'), {
      seconds: 2,
      options: ['-metadata', 'creation_time=2024-05-17T23:59:59Z'],
    });
    // The track's matrix, as a phone that is held upright writes it.
    const bytes = readFileSync(plain);
    const matrix = bytes.indexOf('tkhd') + 44;
    for (const [cell, value] of [0, 1, 0, -1, 0].entries())
      bytes.writeInt32BE(value * 0x10000, matrix + 4 * cell);
    write(join(cam, 'turned.mp4'), bytes);
    writeClip(join(cam, 'wide.mkv'), { seconds: 0.5, options: ['-vf', 'setsar=2'] });
    await at(cam, 0.75);
    const { project } = session;
    expect(readOrigin(project, idOf('cam/turned.mp4#t=0'))).toMatchObject({ width: 96, height: 192 });
    expect(readOrigin(project, idOf('cam/wide.mkv#t=0'))).toMatchObject({ width: 384, height: 96 });
    const turnedBack = await sharp(readCopy(project, idOf('cam/turned.mp4#t=0.75')).data)
      .rotate(-90)
      .toBuffer();
    expect(await numberOn(turnedBack)).toBe(7);
    const times = ['2024-05-17 23:59:59', '2024-05-17 23:59:59.750', '2024-05-18 00:00:00.500', null];
    expect(
      captureTimes(
        project,
        listItems(project).map(({ id }) => id),
      ),
    ).toEqual(times);
    expect((await rows()).map(({ date }) => date)).toEqual(['2024-05-17', '2024-05-17', '2024-05-18', '']);
    const { items } = JSON.parse(readFileSync(await exportAs('json'), 'utf8'));
    expect(items.map(({ time }: { time: string }) => time)).toEqual(times);
  });

  test('another rate adds frames and moves no answer, and a folder keeps its rate', async () => {
    const runs = watchFfmpeg();
    const { cam, add, at, call, label, labels, shown, folder } = await start();
    writeClip(join(cam, 'a.mp4'), { seconds: 3.2 });
    await add(cam);
    await label({ 'cam/a.mp4#t=1': 'fox' });
    expect(await call('import.forecast', { sources: [cam], every: 1.5 })).toMatchObject({ videos: 1 });
    const other = await at(cam, 1.5);
    expect(other).toMatchObject({
      imported: 1,
      unchanged: 4,
      missing: 0,
      warnings: [{ code: 'frames-kept' }],
    });
    writeClip(join(cam, 'b.mp4'), { seconds: 2, first: 500 });
    expect(await add(cam)).toMatchObject({ imported: 2, unchanged: 5 });
    expect(await at(cam, 3)).toMatchObject({ imported: 0 });
    expect(runs()).toBe(3);
    expect(await shown()).toEqual({
      'cam/a.mp4#t=0': 0,
      'cam/a.mp4#t=1': 10,
      'cam/a.mp4#t=1.5': 15,
      'cam/a.mp4#t=2': 20,
      'cam/a.mp4#t=3': 30,
      'cam/b.mp4#t=0': 500,
      'cam/b.mp4#t=1.5': 515,
    });
    // The time's fraction is no extension that a table might have left out.
    const file = write(
      join(folder, 'labels.csv'),
      'path,label\nb.mp4#t=1,hare\na.mp4#t=1.5,owl\nb.mp4#t=1.5,owl\n',
    );
    expect(await call('labels.table', { file, as: 'label', apply: true })).toMatchObject({ unmatched: 1 });
    expect(await labels()).toEqual({
      'cam/a.mp4#t=1': 'fox',
      'cam/a.mp4#t=1.5': 'owl',
      'cam/b.mp4#t=1.5': 'owl',
    });
  });

  test('moved videos keep their answers, though their frames are all alike and another ffmpeg reads them', async () => {
    const first = await start();
    const { cam } = first;
    writeClip(join(cam, 'a.avi'), { isStill: true, first: 7, options: ['-c:v', 'ffv1'] });
    writeClip(join(cam, 'b.avi'), { isStill: true, first: 7, seconds: 2, options: ['-c:v', 'ffv1'] });
    await first.at(cam, 2);
    await first.at(cam, 1);
    await first.label({ 'cam/a.avi#t=1': 'fox', 'cam/b.avi#t=0': 'hare' });
    await first.session.close();

    const runs = watchFfmpeg(true);
    const { add, labels, rows, session, exportAs } = await openProject(first.file);
    renameSync(join(cam, 'a.avi'), join(cam, 'c.avi'));
    renameSync(join(cam, 'b.avi'), join(cam, 'a.avi'));
    expect(await add(cam)).toMatchObject({ imported: 0, moved: 5, missing: 0, replaced: 0 });
    expect(await labels()).toEqual({ 'cam/c.avi#t=1': 'fox', 'cam/a.avi#t=0': 'hare' });

    write(join(cam, 'old.zip'), zipSync({ 'c.avi': readFileSync(join(cam, 'c.avi')) }));
    rmSync(join(cam, 'c.avi'));
    expect(await add(cam)).toMatchObject({ imported: 0, moved: 3, missing: 0 });
    expect(await labels()).toEqual({ 'cam/old.zip/c.avi#t=1': 'fox', 'cam/a.avi#t=0': 'hare' });
    for (const { path, video } of await rows()) expect(video).toBe(path.split('#')[0]);
    expect(runs()).toBe(0);

    // A copy has another stamp, and its pixels are no longer those that were imported.
    write(join(cam, 'a.avi'), readFileSync(join(cam, 'a.avi')));
    const ids = listItems(session.project).map(({ id }) => id);
    const views = await session.quietly((job) =>
      renderSources(job, session.project, ids, { rows: 8, cols: 8 }),
    );
    expect(views.map((view) => view && view[1] - view[0])).toEqual([2, 2, 2, 2, 2]);
    expect(readdirSync(join(await exportAs('folders'), 'fox'))).toEqual(['c.avi#t=1.png']);

    const colleague = await openProject();
    await colleague.add(cam);
    await session.close();
    await colleague.call('project.merge', { file: first.file, author: 'Ann', apply: true });
    expect(await colleague.labels()).toEqual({ 'cam/old.zip/c.avi#t=1': 'fox', 'cam/a.avi#t=0': 'hare' });
  });

  test('a video that grows keeps its answers, and another at its path takes none', async () => {
    const { cam, add, label, labels, rows } = await start();
    const options = ['-c:v', 'ffv1'];
    for (const digit of [1, 2, 3, 4, 5, 6]) write(join(cam, `${digit}.png`), digitPng(digit, 0));
    writeClip(join(cam, 'a.avi'), { seconds: 2, options });
    await add(cam);
    await label({ 'cam/a.avi#t=1': 'fox' });
    writeClip(join(cam, 'a.avi'), { seconds: 3, options });
    expect(await add(cam)).toMatchObject({ imported: 1, replaced: 0, missing: 0 });
    expect(await labels()).toEqual({ 'cam/a.avi#t=1': 'fox' });
    writeClip(join(cam, 'a.avi'), { seconds: 2, first: 1, options });
    expect(await add(cam)).toMatchObject({ imported: 2, updated: 0 });
    expect(await labels()).toEqual({ 'cam/a (missing).avi#t=1': 'fox' });
    const videos = (await rows()).flatMap(({ video }) => video || []);
    expect(videos).toEqual([...Array(3).fill('cam/a (missing).avi'), 'cam/a.avi', 'cam/a.avi']);
  });

  test('what is damaged, only sound, a playlist or too long is listed with its cause', async () => {
    const { cam, at, shown } = await start();
    const elsewhere = scratchFolder();
    const secret = writeClip(join(elsewhere, 'secret.ts'), { first: 900 });
    const cutShort = (name: string, share: number, options: string[] = []) => {
      const bytes = readFileSync(writeClip(join(elsewhere, name), { seconds: 9, options }));
      write(join(cam, name), bytes.subarray(0, share * bytes.length));
    };
    cutShort('unfinished.mp4', 0.3);
    cutShort('cut.avi', 0.7, ['-c:v', 'ffv1']);
    cutShort('cut.mkv', 0.7, ['-c:v', 'ffv1']);
    ffmpeg(['-f', 'lavfi', '-i', 'sine=d=1', join(cam, 'sound.mp4')]);
    writeClip(join(cam, 'long.mkv'), { seconds: 200_000, fps: 0.0001 });
    const playlist = `#EXTM3U\n#EXT-X-TARGETDURATION:3\n#EXTINF:3,\n${secret}\n#EXT-X-ENDLIST\n`;
    write(join(cam, 'list.mp4'), playlist);
    cpSync(secret, join(cam, '.secret.ts'));
    write(join(cam, 'concat.avi'), "ffconcat version 1.0\nfile '.secret.ts'\n");
    write(join(cam, 'disguised.mov'), `#EXTmdat\n${playlist}`);
    write(join(cam, 'junk.mp4'), Buffer.alloc(5000, 0x55));
    write(join(cam, 'padded.mpg'), `junk\n${playlist}`);
    expect(reasonsOf(await at(cam, 1))).toEqual({
      'cam/unfinished.mp4': expect.stringContaining('its index is missing'),
      'cam/cut.avi': expect.stringMatching(/cut short.*frames could be read/),
      'cam/cut.mkv': expect.stringMatching(/cut short.*frames could be read/),
      'cam/sound.mp4': expect.stringContaining('only sound'),
      'cam/long.mkv': expect.stringContaining('limit of 100,000 frames'),
      'cam/junk.mp4': expect.stringContaining('damaged or misnamed'),
      'cam/padded.mpg': expect.stringContaining('damaged'),
      'cam/list.mp4': expect.stringContaining('playlist'),
      'cam/concat.avi': expect.stringContaining('playlist'),
      'cam/disguised.mov': expect.stringContaining('damaged'),
    });
    for (const [path, number] of Object.entries(await shown()))
      expect(path).toMatch(new RegExp(`^cam/cut\\.\\w+#t=${number / 10}$`));
  });

  test('a QuickTime file that keeps its pictures in another file gets none of them', async () => {
    const { cam, add } = await start();
    const own = readFileSync(writeClip(join(cam, '.x.mov')));
    // Its data reference, which says "this file", becomes an alias of the hidden one beside it.
    const alias = Buffer.alloc(12 + 150);
    alias.write('alis', 4);
    alias.writeUInt8(6, 12 + 50);
    alias.write('.x.mov', 12 + 51);
    alias.writeUInt16BE(1, 12 + 130);
    alias.writeUInt16BE(1, 12 + 132);
    const record = Buffer.concat([alias, Buffer.from('\0\x02\0\x06.x.mov\xff\xff\0\0', 'latin1')]);
    record.writeUInt32BE(record.length);
    const at = own.lastIndexOf('url ', own.indexOf('stbl')) - 4;
    const linked = Buffer.concat([own.subarray(0, at), record, own.subarray(at + 12)]);
    for (const box of ['moov', 'trak', 'mdia', 'minf', 'dinf', 'dref']) {
      const size = linked.lastIndexOf(box, at) - 4;
      linked.writeUInt32BE(linked.readUInt32BE(size) + record.length - 12, size);
    }
    const file = write(
      join(cam, 'linked.mov'),
      linked.fill(0, own.indexOf('mdat') + 4, own.lastIndexOf('moov') - 4),
    );
    const frame = ffmpeg(['-enable_drefs', '1', '-i', file, '-frames:v', '1', '-f', 'rawvideo', '-']);
    expect(frame.length).toBeGreaterThan(0);
    expect(await add(cam)).toMatchObject({ imported: 0, skipped: [{ path: 'cam/linked.mov' }] });
  });

  test('a watched folder’s new video comes in at the folder’s rate, and other bands keep its answers', async () => {
    const { cam, at, call, label, labels, shown, session } = await start();
    writeClip(join(cam, 'a.mp4'), { first: 5, options: ['-vf', 'format=rgb24,lutrgb=b=0'] });
    await at(cam, 2);
    await label({ 'cam/a.mp4#t=2': 'fox' });
    await call('import.watch', {});
    renameSync(writeClip(join(scratchFolder(), 'b.mp4'), { first: 100 }), join(cam, 'b.mp4'));
    await vi.waitFor(() => expect(listItems(session.project)).toHaveLength(4), { timeout: 30_000 });
    session.cancel('watch');
    await vi.waitFor(() => expect(session.isDoing('import')).toBe(false), { timeout: 30_000 });
    expect(await call('import.reread', { bands: [1] })).toMatchObject({
      reread: 2,
      imported: 0,
      skipped: [],
    });
    expect(await shown()).toEqual({
      'cam/a.mp4#t=0': 5,
      'cam/a.mp4#t=2': 25,
      'cam/b.mp4#t=0': 100,
      'cam/b.mp4#t=2': 120,
    });
    expect(await labels()).toEqual({ 'cam/a.mp4#t=2': 'fox' });
  });

  test('a model meets the frames that it learned from, and regions are cut from them', async () => {
    const { cam, at, call, fit, exportAs, folder, session, rows, idOf } = await start();
    writeClip(join(cam, 'dark', 'a.mp4'), { seconds: 4 });
    const light = writeClip(join(cam, 'light', 'b.mp4'), { seconds: 4, first: 900 });
    await call('import.run', { sources: [cam], folders: 'label', every: 0.5 });
    await fit({ pretrained: 'none' });
    const out = join(folder, 'predicted.csv');
    cliJson('predict', await exportAs('model'), cam, '--out', out);
    const answersIn = (table: Record<string, string>[]) =>
      table.map(({ path, predicted }) => [path, predicted]);
    expect(answersIn(readCsv(out))).toEqual(answersIn(await rows()));

    const view = { rows: 40, cols: 40 };
    await session.quietly(async (job) => {
      const [stored] = await renderSources(job, session.project, [idOf('cam/light/b.mp4#t=2')], view);
      const refOf = (file: string) => ({ file, entry: '', bytes: 1, stamp: '' });
      const read = [];
      for await (const batch of readFiles(job, [light], { refOf, levels: {}, view })) read.push(...batch);
      expect(Buffer.from(read[2].view)).toEqual(Buffer.from(stored));
      expect(Buffer.from(read[2].copy.data)).toEqual(
        readCopy(session.project, idOf('cam/light/b.mp4#t=2')).data,
      );
    });

    await call('regions.cut', { source: { kind: 'tiles', side: 96 } });
    await at(cam, 3.25);
    const tiles = (await rows()).filter(({ path }) => path.startsWith('cam/light/b.mp4#t=3.25#xywh='));
    expect(tiles.map(({ video }) => video)).toEqual(['cam/light/b.mp4', 'cam/light/b.mp4']);
  });
});
