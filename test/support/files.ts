import { mkdirSync, mkdtempSync, readFileSync, realpathSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { gunzipSync } from 'node:zlib';
import Papa from 'papaparse';
import { PNG } from 'pngjs';

export const root = resolve(__dirname, '..', '..');
export const fixture = (...names: string[]) => join(root, 'test', 'fixtures', ...names);
export const readJson = (file: string) => JSON.parse(readFileSync(file, 'utf8'));
export const readCsv = (file: string) =>
  Papa.parse<Record<string, string>>(readFileSync(file, 'utf8'), { header: true, skipEmptyLines: true }).data;

/** Under a runner, it goes when the run ends. */
export const scratchFolder = () =>
  mkdtempSync(join(process.env.SKEWMIX_TEST_SCRATCH ?? realpathSync(tmpdir()), 't'));

export function write(file: string, contents: string | Uint8Array) {
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, contents);
  return file;
}

export const greyPng = (data: Uint8Array, width: number) =>
  PNG.sync.write({ width, height: data.length / width, data: Buffer.from(data) } as PNG, {
    colorType: 0,
    inputColorType: 0,
    inputHasAlpha: false,
  });

const stacks = new Map<string, Buffer>();

/** The nth image of a class in a built-in example. */
export function exampleImage(name: 'digits' | 'clothes', kind: number, nth: number) {
  const stack =
    stacks.get(name) ?? gunzipSync(readFileSync(join(root, 'resources', 'examples', `${name}.idx.gz`)));
  stacks.set(name, stack);
  const side = stack.readUInt32BE(8);
  return { side, data: stack.subarray(16 + (10 * nth + kind) * side * side).subarray(0, side * side) };
}

export function digitPng(digit: number, nth: number) {
  const { data, side } = exampleImage('digits', digit, nth);
  return greyPng(data, side);
}

/** `scans/<name>/<name>-<n>.png` for each named digit. */
export function digitFolder(digits: Record<string, number>, each: number, from = 0) {
  const folder = join(scratchFolder(), 'scans');
  for (const [name, digit] of Object.entries(digits)) {
    for (let nth = from; nth < from + each; nth++)
      write(join(folder, name, `${name}-${nth}.png`), digitPng(digit, nth));
  }
  return folder;
}

export function npy(descr: string, shape: number[], data: ArrayBufferView, fortran = false) {
  const header = `${`{'descr': '${descr}', 'fortran_order': ${fortran ? 'True' : 'False'}, 'shape': (${shape.join(', ')},), }`.padEnd(117)}\n`;
  return Buffer.concat([
    Buffer.from(`\x93NUMPY\x01\0\x76\0${header}`, 'latin1'),
    new Uint8Array(data.buffer, data.byteOffset, data.byteLength),
  ]);
}

export const versionTwo = () =>
  write(
    join(scratchFolder(), 'old.skewmix'),
    gunzipSync(readFileSync(fixture('version-2', 'project.skewmix.gz'))),
  );
