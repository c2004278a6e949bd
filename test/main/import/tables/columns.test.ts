import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import type { Role } from '../../../../src/api/labels';
import { readLabelTable } from '../../../../src/main/import/tables/label-table';
import { readTableColumns } from '../../../../src/main/reading/tables/matching/matched-table';
import { listClasses } from '../../../../src/main/store/answers/classes';
import { knownItems } from '../../../../src/main/store/items/located-items';
import { UserError } from '../../../../src/model/user-error';
import { fixture, scratchFolder, write } from '../../../support/files';
import { projectOfPaths } from '../../../support/formats';
import { mangled } from '../../../support/fuzzing';
import { listItems } from '../../../support/items';

const LETTERS = ['a', 'b', 'c', 'd'].map((name) => `images/${name}.jpg`);
const NUMBERS = [0, 1, 2, 3, 4, 5].map((name) => `images/${name}.jpg`);
const PADDED = ['images/00001.jpg', 'images/00002.jpg'];

const folder = scratchFolder();
const tableOf = (text: string | Uint8Array) =>
  typeof text === 'string' && /^[\w./-]+$/.test(text)
    ? fixture('ordinary', text)
    : write(join(folder, 'table'), text);

async function read(paths: string[], text: string, { as = 'label' as Role, ...choices } = {}) {
  const project = projectOfPaths(paths);
  const report = await readLabelTable(project, tableOf(text), as, true, choices);
  const names = new Map(listClasses(project).map(({ id, name }) => [id, name]));
  const marked = listItems(project).filter(({ label, truth }) => label ?? truth);
  const labels = marked.map(
    ({ path, label, truth }) => `${path.replace(/^images\/|\.jpg$/g, '')} ${names.get(label ?? truth ?? 0)}`,
  );
  const sources = marked.map(({ labelSource, truthSource }) => labelSource ?? truthSource).join(' ');
  return { ...report, labels: labels.join(', '), sources, codes: report.warnings.map(({ code }) => code) };
}

const studioTask = (name: string, ...choices: string[]) => ({
  id: 1,
  data: { image: `/data/upload/1/0a1b2c3d-${name}.jpg` },
  annotations: [
    { result: [{ from_name: 'kind', value: { choices } }] },
    { was_cancelled: true, result: [{ value: { choices: ['no'] } }] },
  ],
  predictions: [{ result: [{ from_name: 'kind', value: { choices: ['guess'] } }] }],
});
const STUDIO = JSON.stringify([
  studioTask('a', 'cat'),
  studioTask('b', 'dog'),
  studioTask('c'),
  studioTask('d', 'cat', 'dog'),
]);
const COCO = JSON.stringify({
  images: ['a', 'b', 'c'].map((name, id) => ({ id, file_name: `${name}.jpg`, width: 4 })),
  annotations: [
    [0, 7],
    [0, 7],
    [1, 8],
    [2, 7],
    [2, 8],
  ].map(([image_id, category_id]) => ({ image_id, category_id })),
  categories: [
    { id: 7, name: 'cat' },
    { id: 8, name: 'dog' },
  ],
});

test.each([
  '../scientific/labels.parquet',
  '../scientific/labels-as-bytes.parquet',
  'file,label\na.jpg,\u001b[32mcat\u001b[0m\nb.jpg,dog',
  'usual-tables-refused/class-id.csv',
  'usual-tables-refused/label-in-column-62.csv',
  'usual-tables-refused/metadata.jsonl',
  'usual-tables-refused/typed-header.tsv',
  'wrong-label-column/type-is-split.csv',
  'wrong-label-column/y-is-position.csv',
  'file,class_id,class_name\na.jpg,7,cat\nb.jpg,3,dog',
  'file,site,class,confidence\na.jpg,north,cat,0.5\nb.jpg,south,dog,0.9',
  'file,kind_cat,kind_dog\na.jpg,True,False\nb.jpg,False,True',
  'kind;weight;file\ncat;0,5;/x/a.jpg\ndog;1,5;/x/b.jpg',
  'url,label\nhttps://example.org/x/a.jpg?size=2,cat\n/data/local-files/?d=x%2Fb.jpg,dog',
  '{"a.jpg": "cat", "b.jpg": "dog", "c.jpg": NaN}',
  '{"cat": ["a.jpg"], "dog": ["b.jpg"]}',
  '{"file": {"0": "a.jpg", "1": "b.jpg"}, "label": {"0": "cat", "1": "dog"}}',
  '{"version": 1, "data": [{"image": {"path": "a.jpg"}, "label": ["cat"]}, {"image": {"path": "b.jpg"}, "label": ["dog"]}]}',
  '{"classes": ["dog", "cat"], "labels": {"a": 1, "b": 0}}',
  '[["a.jpg", "cat"], ["b.jpg", "dog"]]',
  STUDIO,
  COCO,
])('%j gives a cat and a dog', async (table) => {
  expect(await read(LETTERS, table)).toMatchObject({ labels: 'a cat, b dog', unmatched: 0 });
});

test.each([
  [LETTERS, 'usual-tables-refused/one-hot.csv', 'a cat, b dog, c fox', []],
  [
    LETTERS,
    'file,cat,dog,fox\na.jpg,1,0,0\nb.jpg,0,1,0\nc.jpg,0,0,1\nd.jpg,1,0,0\nTotal,2,1,1',
    'a cat, b dog, c fox, d cat',
    [],
  ],
  [LETTERS, 'missing-value-labels/from-r.csv', 'a cat, c dog', ['missing-labels']],
  [LETTERS, 'missing-value-labels/others.csv', '', ['missing-labels']],
  [LETTERS, 'file,label\na.jpg,-1\nb.jpg,1', 'a -1, b 1', []],
  [LETTERS, 'file,label\na.jpg,cat\nb.jpg,Cat.', 'a cat, b Cat.', ['similar-classes']],
  [LETTERS, 'file,kind,seen\na.jpg,cat,2024-01-02\nb.jpg,dog,2024-01-03', 'a cat, b dog', ['guessed-column']],
  [NUMBERS, ',0,1\n0,5.jpg,cat\n1,3.jpg,dog', '3 dog, 5 cat', ['guessed-column']],
  [LETTERS, 'a.jpg,0\nb.jpg,1', 'a 0, b 1', []],
  [LETTERS, COCO, 'a cat, b dog', ['several-classes']],
  [NUMBERS, 'row-numbers-as-paths/index-and-ids.csv', '3 dog, 4 cat, 5 cat', []],
  [NUMBERS, 'row-numbers-as-paths/other-machine.csv', '3 dog, 4 cat, 5 cat', ['loose-paths']],
  [NUMBERS, 'row-numbers-as-paths/upload-prefixes.csv', '3 dog, 4 cat, 5 cat', ['loose-paths']],
  [NUMBERS, 'row-numbers-as-paths/float-ids.csv', '2 1, 3 0', ['loose-paths']],
  [NUMBERS, 'id,image_id,label\n1,5,cat\n2,3,dog', '3 dog, 5 cat', []],
  ...[
    'other-extension.csv',
    'other-machine.csv',
    'upload-prefixes.csv',
    'zeros-by-format.xlsx',
    'zeros-lost.csv',
  ].map((name) => [PADDED, `near-miss-paths/${name}`, '00001 cat, 00002 dog', ['loose-paths']] as const),
  [
    ['set/test/1.jpg', 'set/test/2.jpg'],
    'path,label\ntest/1.jpg,cat\nold/1.jpg,dog\nold/2.jpg,dog',
    'set/test/1 cat',
    [],
  ],
] as const)('with %j, %j gives %j', async (paths, table, labels, codes) => {
  expect(await read([...paths], table)).toMatchObject({ labels, codes });
});

test.each([
  [LETTERS, 'wrong-label-column/no-labels.csv', 'it has no column of labels'],
  [LETTERS, 'file,size\na.jpg,1.5\nb.jpg,2.25', 'it has no column of labels'],
  [LETTERS, 'file,class,species\na.jpg,mammal,cat\nb.jpg,bird,hen', '"class" or "species"'],
  [LETTERS, '{"file": "a.jpg", "label": "cat"}\n{"file": ', 'line 2 is not valid JSON'],
  [NUMBERS, ',label\n4,cat\n1,dog', 'may be row numbers'],
  [NUMBERS, '0,cat\n1,dog', 'may be row numbers'],
  [NUMBERS, 'id,file,label\n1,x.jpg,cat\n2,y.jpg,dog', 'no row matches'],
  [NUMBERS, 'id,file,label\n4,x.jpg,cat\n2,y.jpg,dog', 'may be row numbers'],
  [NUMBERS, 'id,StudyID,label\n1,5,cat\n2,3,dog', '"id" or "StudyID"'],
  [['set/test/1.jpg'], 'path,label\ntrain/1.jpg,cat', 'no row matches'],
  [['set/01.jpg', 'set/001.jpg'], 'id,label\n1,cat', 'matches both'],
])('with %j, %j is refused: %s', async (paths, table, message) => {
  await expect(read(paths, table)).rejects.toThrow(message);
});

test('a long table may begin with files that were not imported, and whose row numbers match', async () => {
  const others = Array.from({ length: 600 }, (_, row) => `${row},other-${row}.jpg,fox`);
  const table = [',file,label', ...others, '600,4.jpg,cat'].join('\n');
  expect(await read(NUMBERS, table)).toMatchObject({ labels: '4 cat', unmatched: 600 });
});

test('columns can be chosen by heading or number, and the answer names them', async () => {
  const table = 'n,other,colour,size\n0,5,red,big\n1,4,blue,small';
  expect(await read(NUMBERS, table, { pathColumn: 'N', labelColumn: '4' } as object)).toMatchObject({
    labels: '0 big, 1 small',
    pathColumn: 'n',
    labelColumn: 'size',
  });
  await expect(read(NUMBERS, table, { pathColumn: 'n', labelColumn: 'shape' } as object)).rejects.toThrow(
    'no column "shape"',
  );
});

const EXPORT = `path,label,label_source,truth,predicted,confidence,p_x,class,class_source,truth_source,excluded,unfamiliar,site,field_class
images/a.jpg,NA,person,,x,1,1,NA,person,,,,north,1
images/b.jpg,x,accepted,y,x,1,1,x,accepted,truth,,,south,2
images/c.jpg,x,cluster,,x,1,1,x,cluster,,,,,3
images/d.jpg,,,y,x,1,1,y,check,check,,,,4`;

test('a source survives our own export, and a run’s answer never becomes a person’s', async () => {
  expect(await read(LETTERS, EXPORT)).toMatchObject({
    labels: 'a NA, b x, c x',
    sources: 'person accepted cluster',
  });
  for (const as of ['truth', 'check'] as const)
    expect(await read(LETTERS, EXPORT, { as })).toMatchObject({ labels: 'b y, d y', sources: 'truth check' });
  const choose = (labelColumn: string, as: Role) => read(LETTERS, EXPORT, { as, labelColumn } as object);
  expect(await choose('label', 'truth')).toMatchObject({ labels: 'a NA', codes: ['machine-labels'] });
  expect(await choose('class', 'label')).toMatchObject({ sources: 'person accepted cluster check' });
  expect(await choose('predicted', 'label')).toMatchObject({
    sources: 'accepted accepted accepted accepted',
  });
  await expect(choose('predicted', 'truth')).rejects.toThrow('its own answers');
});

test('our own JSON keeps its sources too', async () => {
  const items = ['person', 'accepted'].map((labelSource, i) => ({
    path: LETTERS[i],
    label: 'x',
    labelSource,
    truth: null,
  }));
  expect(await read(LETTERS, JSON.stringify({ run: 1, classes: ['x'], items }))).toMatchObject({
    sources: 'person accepted',
  });
});

test('any table reads as columns, and our own export as its fields', async () => {
  const project = projectOfPaths(LETTERS);
  expect(
    await readTableColumns(knownItems(project), tableOf(',site,file\n0,north,b.jpg\n1,south,gone.jpg')),
  ).toMatchObject({
    headings: ['site'],
    rows: [{ item: { id: 2 }, cells: ['north'] }],
    unmatched: [{ row: 3, cell: 'gone.jpg' }],
  });
  expect((await readTableColumns(knownItems(project), tableOf(EXPORT))).headings).toEqual(['site', 'class']);
});

test('mangled JSON labels something, or is refused in plain words', async () => {
  const project = projectOfPaths(LETTERS);
  const seeds = [STUDIO, COCO, '{"cat": ["a.jpg"], "dog": {"b.jpg": 1}}', EXPORT].map((text) =>
    Buffer.from(text),
  );
  const outcomes = new Set();
  await fc.assert(
    fc.asyncProperty(mangled(seeds), async (bytes) => {
      const outcome = await readLabelTable(project, tableOf(bytes), 'label', false, {}).catch(
        (error) => error,
      );
      outcomes.add(outcome.constructor);
      if (outcome instanceof UserError)
        expect(outcome.message).toMatch(
          /^Nothing was changed by table: (?!.*(undefined|is not a function|iterable))/,
        );
      else
        expect(outcome.labelled).toBe(
          outcome.classes.reduce((sum: number, { items }: { items: number }) => sum + items, 0),
        );
    }),
    { numRuns: 200 },
  );
  expect(outcomes).toEqual(new Set([UserError, Object]));
});
