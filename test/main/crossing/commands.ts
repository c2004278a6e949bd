// What a user can do. To cross a new feature with all the others, add an entry to COMMANDS.
import { copyFileSync, existsSync, mkdirSync, readdirSync, renameSync, rmSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { expect } from 'vitest';
import type { ProjectSummary } from '../../../src/api/projects';
import type { Input, RequestName } from '../../../src/api/requests';
import { type Random, shuffled } from '../../../src/model/numeric/random';
import { write } from '../../support/files';
import { type Change, isByMachine, type State } from './state';
import { FOLDERS, PICTURE, type World } from './world';

export interface Rules {
  /** The answers that it may touch. Left out, it may touch none. */
  mayChange?(change: Change): boolean;
  /** The answers of people that it is meant to remove. Before it removes any other, the window must ask. */
  meansToRemove?(change: Change): boolean;
  /** What must be so once it has been done. */
  ensure?(after: State): void;
  /** It does the same whichever question is open. */
  ignoresView?: boolean;
  /** A second time, it changes no answer. */
  isRepeatable?: boolean;
  /** With `apply: false`, it gives the same account and changes nothing. */
  hasPreview?: boolean;
  /** When it is stopped, it may keep what it has done, as one step. */
  mayKeepPart?: boolean;
}

export type Plan = { request: RequestName; input: object } & Rules;

const plan = <Name extends RequestName>(request: Name, input: Input<Name>, rules: Rules = {}): Plan => ({
  request,
  input: input as object,
  ...rules,
});

/** Thrown where there is nothing to choose from, which passes over the step. */
export class Inapplicable extends Error {}

export interface Scene {
  world: World;
  state: State;
  /** As the sidebar has it, for the open question. */
  project: ProjectSummary;
  random: Random;
  pick<Value>(values: readonly Value[]): Value;
}

/** One that acts only outside the project, on its folders or in a colleague's copy, gives no plan. */
type Command = (scene: Scene) => Plan | undefined | Promise<Plan | undefined>;

const CLASSES = ['clover', 'rye', 'dry', 'Rye'];
const QUESTIONS = ['species', 'condition'];
const TAGS = ['blurred', 'torn'];
const COLLEAGUES = ['Ann', 'Ben'];
const QUICK_FIT = { recipe: 'plain', size: { rows: 2, cols: 2 }, families: ['normal'], folds: 0 } as const;

function someItems({ state, random, pick }: Scene): number[] {
  const ids = shuffled(state.items, random).map(({ id }) => id);
  pick(ids);
  return ids.slice(0, pick([1, 2, 5]));
}

const anyFolder = ({ pick }: Scene) => pick(Object.keys(FOLDERS) as (keyof typeof FOLDERS)[]);

function anyFile(scene: Scene): string {
  const folder = join(scene.world.folder, anyFolder(scene));
  const names = readdirSync(folder, { recursive: true, encoding: 'utf8' });
  return join(folder, scene.pick(names.filter((name) => name.endsWith('.png')).sort()));
}

const always = (): boolean => true;
const isVerdict = ({ role }: Change): boolean => role === 'verdict';
const isOwn = ({ author }: Change): boolean => author === '';
const isOpenQuestion = ({ project }: Scene, { question }: Change): boolean =>
  question === project.question.id;
const isOnChosen = (scene: Scene, ids: number[], change: Change): boolean =>
  isOpenQuestion(scene, change) && ids.includes(change.item);
const wasItem = ({ state }: Scene, { item }: Change): boolean => state.items.some(({ id }) => id === item);

/** The item itself, or the picture that went with its last region. */
const isRemovalOf = ({ state }: Scene, ids: number[], { change, item }: Change): boolean =>
  change === 'removed' &&
  state.items.some(({ id, picture }) => ids.includes(id) && [id, picture].includes(item));

/** A cut may give new regions answers, and takes away those of regions that go. A picture keeps its own. */
const cutRules = ({ state }: Scene): Rules => ({
  mayChange: ({ change, item }) =>
    change === 'added' ||
    (change === 'removed' && state.items.some(({ id, picture }) => id === item && picture)),
  ensure(after) {
    const kept = new Set(after.items.map(({ id }) => id));
    const onKept = state.answers.filter(({ item }) => kept.has(item));
    expect(after.answers).toEqual(
      expect.arrayContaining(onKept.map(({ path: _, ...rest }) => expect.objectContaining(rest))),
    );
  },
});

export const UNDO = plan('history.undo', {}, { mayChange: always, meansToRemove: always });

export const COMMANDS: Record<string, Command> = {
  'import a folder'(scene) {
    const folder = anyFolder(scene);
    const question = scene.pick([undefined, undefined, ...QUESTIONS]);
    const folders = scene.pick(['label', 'label', 'truth', 'ignore'] as const);
    return plan(
      'import.run',
      { sources: [join(scene.world.folder, folder)], folders, question },
      {
        // What a person gave by hand stays.
        mayChange: (change) =>
          isOwn(change) &&
          change.path.startsWith(folder) &&
          (change.change === 'added' || change.folder !== null || isByMachine(change)) &&
          (change.change !== 'added' || (question ?? change.questionName) === change.questionName),
        ensure(after) {
          if (question && folders !== 'ignore') expectNewPicturesAnswered(scene.state, after, question);
        },
        ignoresView: true,
        isRepeatable: true,
        mayKeepPart: scene.project.regions === null,
      },
    );
  },
  async 'add a file'(scene) {
    const folder = anyFolder(scene);
    await scene.world.addPicture(join(folder, scene.pick(FOLDERS[folder])));
    return undefined;
  },
  'move a file to another class'(scene) {
    const file = anyFile(scene);
    const folder = dirname(dirname(file));
    renameSync(file, join(folder, scene.pick(readdirSync(folder).sort()), basename(file)));
    return undefined;
  },
  'delete a file': (scene) => void rmSync(anyFile(scene)),
  'read a table'(scene) {
    const ids = someItems(scene);
    const rows = scene.state.items.filter(({ id }) => ids.includes(id));
    const lines = rows.map(({ path }) => `"${path}",${scene.pick(CLASSES)}\n`);
    const file = write(scene.world.freePath('.csv'), `path,label\n${lines.join('')}`);
    const author = scene.pick([undefined, undefined, 'Cas']);
    const question = scene.pick([undefined, ...QUESTIONS]);
    return plan(
      'labels.table',
      { file, as: scene.pick(['label', 'truth', 'check']), apply: true, author, question },
      {
        mayChange: (change) =>
          ids.includes(change.item) &&
          isOwn(change) === (author === undefined) &&
          (question ?? change.questionName) === (change.now ?? change).questionName,
        ignoresView: true,
        isRepeatable: true,
        hasPreview: true,
      },
    );
  },

  answer(scene) {
    const ids = someItems(scene);
    const classId = scene.pick(scene.project.classes).id;
    const as = scene.pick(['label', 'label', 'truth', 'check'] as const);
    return plan(
      'labels.set',
      { ids, classId, as },
      {
        mayChange: (change) => isOnChosen(scene, ids, change) && isOwn(change),
        meansToRemove: isVerdict,
        ensure({ answers }) {
          const given = answers.filter((answer) => answer.class === classId).map(({ item }) => item);
          expect(given).toEqual(expect.arrayContaining(ids));
        },
        isRepeatable: true,
      },
    );
  },
  'label by name'(scene) {
    const ids = someItems(scene);
    const names = scene.project.question.isTag ? ['yes', 'no'] : CLASSES;
    return plan(
      'labels.fix',
      { fixes: ids.map((id) => ({ id, name: scene.pick(names) })) },
      { mayChange: (change) => isOnChosen(scene, ids, change) && isOwn(change), meansToRemove: isVerdict },
    );
  },
  'clear answers'(scene) {
    const ids = someItems(scene);
    return plan(
      'labels.set',
      { ids, classId: null, as: scene.pick(['label', 'truth', 'check']) },
      {
        mayChange: (change) => isOnChosen(scene, ids, change) && change.change === 'removed',
        meansToRemove: always,
      },
    );
  },
  'press Del'(scene) {
    const ids = someItems(scene);
    return plan(
      'answers.clear',
      { ids },
      { mayChange: (change) => isOnChosen(scene, ids, change) && !change.now, meansToRemove: always },
    );
  },
  confirm: (scene) => plan('labels.confirm', { ids: someItems(scene) }),
  exclude: (scene) =>
    plan('labels.exclude', { ids: someItems(scene), excluded: scene.pick([true, true, false]) }),
  withhold: (scene) =>
    plan('labels.withhold', { share: 0.4 }, { mayChange: (change) => isOpenQuestion(scene, change) }),
  reveal(scene) {
    const ids = someItems(scene);
    return plan('labels.reveal', { ids }, { mayChange: (change) => isOnChosen(scene, ids, change) });
  },

  'rename a class': ({ project, pick }) =>
    plan('classes.rename', { id: pick(project.classes).id, name: pick([...CLASSES, 'moss']) }),
  'merge two classes'({ project, pick }) {
    const { id } = pick(project.classes);
    const into = pick(project.classes.filter((each) => each.id !== id)).id;
    return plan(
      'classes.merge',
      { id, into },
      { mayChange: (change) => change.class === id && change.now?.class === into },
    );
  },
  'delete a class'({ project, pick }) {
    const { id } = pick(project.classes);
    return plan(
      'classes.delete',
      { id },
      {
        mayChange: (change) => change.class === id && !change.now,
        meansToRemove: (change) => isOwn(change) && change.role === 'label',
      },
    );
  },

  'order the classes': ({ project }) =>
    plan('classes.order', { names: project.classes.map(({ name }) => name).reverse() }),

  async 'choose the cases'({ world, project, pick }) {
    const folders = { kind: 'folders', names: ['', 'folder'] } as const;
    const fields = (await world.call('fields.list', {})).map(({ name }) => name);
    if (!fields.includes('folder'))
      return plan('fields.add', { source: { ...folders, names: [...folders.names] } });
    const rule = pick([...fields.filter((name) => name === 'folder' || name === 'image'), 'folder', null]);
    const background = pick([null, ...project.classes.map(({ name }) => name)]);
    return plan(
      'cases.set',
      { rule: rule === null ? null : { kind: 'field', field: rule }, background },
      { hasPreview: true },
    );
  },
  async 'answer a case'(scene) {
    const { world, project, pick } = scene;
    pick(project.cases ? [true] : []);
    const { ids } = await world.call('cases.items', { id: pick(scene.state.items).id });
    const classId = pick([
      ...project.classes.map(({ id }) => id),
      ...project.classes.map(({ id }) => id),
      null,
    ]);
    const input = {
      ids: [pick(ids)],
      classId,
      as: pick(['label', 'label', 'truth', 'check'] as const),
      byCase: true,
    };
    const names = scene.state.answers
      .filter(({ item }) => ids.includes(item))
      .map((answer) => answer.of_case);
    return plan('labels.set', input, {
      // An earlier answer for a case that reached further goes whole.
      mayChange: (change) =>
        isOwn(change) &&
        (isOnChosen(scene, ids, change) ||
          (!change.now && change.of_case !== null && names.includes(change.of_case))),
      meansToRemove: always,
      ensure({ answers }) {
        if (classId !== null)
          expect(answers.some((answer) => ids.includes(answer.item) && answer.class === classId)).toBe(true);
      },
      isRepeatable: true,
    });
  },
  async 'read a table of cases'({ world, project, pick }) {
    pick(project.cases ? [true] : []);
    const file = write(
      world.freePath('.csv'),
      `folder,label\n${pick(Object.values(FOLDERS).flat())},${pick(CLASSES)}\n`,
    );
    return plan(
      'labels.table',
      {
        file,
        as: pick(['label', 'truth']),
        apply: true,
        question: pick(QUESTIONS),
        assume: { join: 'folder' },
      },
      { mayChange: isOwn, ignoresView: true, isRepeatable: true, hasPreview: true },
    );
  },

  'add a question': ({ pick }) => plan('questions.add', { name: pick(QUESTIONS) }),
  'add a tag': ({ pick }) => plan('questions.add', { name: pick(TAGS), isTag: true }),
  'rename a question': ({ project, pick }) =>
    plan(
      'questions.rename',
      { id: pick(project.questions).id, name: pick([...QUESTIONS, 'site']) },
      { ignoresView: true },
    ),
  'delete a question'({ project, pick }) {
    const { id } = pick(project.questions);
    return plan(
      'questions.delete',
      { id },
      { mayChange: ({ question, now }) => question === id && !now, meansToRemove: isOwn, ignoresView: true },
    );
  },
  'toggle a tag'(scene) {
    const ids = someItems(scene);
    const tag = scene.pick(scene.project.questions.filter(({ isTag }) => isTag)).id;
    return plan(
      'tags.toggle',
      { tag, ids },
      {
        mayChange: (change) => change.question === tag && ids.includes(change.item) && isOwn(change),
        meansToRemove: isVerdict,
        ignoresView: true,
      },
    );
  },
  'deny the other tags'(scene) {
    const ids = someItems(scene);
    return plan(
      'tags.denyOthers',
      { ids },
      {
        mayChange: (change) =>
          ids.includes(change.item) && isOwn(change) && (change.change === 'added' || isByMachine(change)),
        ignoresView: true,
        isRepeatable: true,
      },
    );
  },

  cut(scene) {
    const source = scene.pick([
      { kind: 'objects' },
      { kind: 'tiles', side: 32 },
      { kind: 'tiles', side: 48 },
    ] as const);
    const takesLabels = scene.pick([true, false]);
    return plan(
      'regions.cut',
      { source, takesLabels },
      { ...cutRules(scene), ignoresView: true, isRepeatable: true },
    );
  },
  'read annotations'(scene) {
    const { world, state, pick } = scene;
    const from = world.freePath('');
    const pictures = state.rows.items.filter(({ picture }) => picture === null);
    for (const { path } of shuffled(pictures, scene.random).slice(0, 3)) {
      const shapes = [4, 52].map((left) => ({
        label: pick(CLASSES),
        shape_type: 'rectangle',
        points: [
          [left, 6],
          [left + pick([38, 40]), 58],
        ],
      }));
      const imagePath = basename(path as string);
      const size = { imageWidth: PICTURE.width, imageHeight: PICTURE.height };
      write(join(from, imagePath.replace('.png', '.json')), JSON.stringify({ shapes, imagePath, ...size }));
    }
    pick(pictures);
    const question = pick([undefined, ...QUESTIONS]);
    return plan(
      'regions.cut',
      { source: { kind: 'annotations', from, question } },
      { mayChange: (change) => change.path.includes('#'), ignoresView: true, isRepeatable: true },
    );
  },
  'make the pictures whole': (scene) => plan('regions.clear', {}, { ...cutRules(scene), ignoresView: true }),
  'draw a box'(scene) {
    const picture = scene.pick(scene.state.items.flatMap(({ picture }) => picture ?? []));
    const left = scene.pick([2, 30, 52]);
    return plan(
      'regions.draw',
      { picture, from: [left, 4], to: [left + 42, 60] },
      { ...cutRules(scene), ignoresView: true },
    );
  },
  'split a region'(scene) {
    const { id } = scene.pick(scene.state.items.filter(({ picture }) => picture));
    const line = { from: [0, 32], to: [PICTURE.width, 32] } satisfies Record<string, [number, number]>;
    return plan(
      'regions.split',
      { id, ...line },
      { mayChange: (change) => change.item === id || !wasItem(scene, change), ignoresView: true },
    );
  },

  'remove items'(scene) {
    const ids = someItems(scene);
    return plan(
      'items.remove',
      { ids },
      { mayChange: (change) => isRemovalOf(scene, ids, change), ignoresView: true },
    );
  },
  'remove what is missing': ({ world }) =>
    plan(
      'items.removeMissing',
      {},
      {
        mayChange: ({ now, path }) => !now && !existsSync(join(world.folder, path.split('#')[0])),
        ignoresView: true,
      },
    ),
  async 'undo an import'({ world, state, pick }) {
    const { id } = pick(await world.call('batches.list', {}));
    const pictures = state.rows.sources.filter((source) => source.import === id).map(({ item }) => item);
    const regions = state.rows.items
      .filter(({ picture }) => pictures.includes(picture))
      .map((item) => item.id);
    return plan(
      'batches.remove',
      { id },
      { mayChange: ({ now, item }) => !now && [...pictures, ...regions].includes(item), ignoresView: true },
    );
  },

  async 'a colleague works on a copy'(scene) {
    const { world, pick } = scene;
    const colleague = pick(COLLEAGUES);
    const file = world.fileOf(colleague);
    mkdirSync(dirname(file), { recursive: true });
    if (!existsSync(file) || pick([true, false, false])) copyFileSync(world.file, file);
    await world.asColleague(colleague, async (call) => {
      const question = pick((await call('app.state', {})).project?.questions ?? []);
      await call('questions.choose', { name: question.name });
      const ids = shuffled((await call('items.list', {})).ids, scene.random).slice(0, 4);
      const fixes = ids.map((id) => ({ id, name: pick(question.isTag ? ['yes', 'no'] : CLASSES) }));
      await call('labels.fix', { fixes });
      await call('labels.exclude', { ids: ids.slice(3), excluded: pick([true, false]) });
    });
    return undefined;
  },
  'merge a copy'({ world, pick }) {
    const author = pick(COLLEAGUES.filter((colleague) => existsSync(world.fileOf(colleague))));
    return plan(
      'project.merge',
      { file: world.fileOf(author), apply: true, author },
      { mayChange: (change) => !isOwn(change), ignoresView: true, isRepeatable: true, hasPreview: true },
    );
  },

  classify: () => plan('runs.fit', { settings: { ...QUICK_FIT, families: [...QUICK_FIT.families] } }),
  'delete a run': ({ project, pick }) => plan('runs.delete', { run: pick(project.runs).run }),
  'accept predictions': (scene) =>
    plan(
      'labels.accept',
      { run: scene.pick(scene.project.runs).run, ids: scene.pick([undefined, someItems(scene)]) },
      { mayChange: (change) => isOpenQuestion(scene, change) && isByMachine(change) },
    ),

  undo: () => UNDO,
  redo: () => ({ ...UNDO, request: 'history.redo' }),
};

function expectNewPicturesAnswered(before: State, after: State, question: string): void {
  const known = before.rows.sources.map(({ item }) => item);
  const added = after.rows.sources.map(({ item }) => item).filter((item) => !known.includes(item));
  const answered = after.answers
    .filter(({ questionName }) => questionName === question)
    .map(({ item }) => item);
  expect(answered, 'the new pictures that have an answer').toEqual(expect.arrayContaining(added));
}

/** How much likelier than the rest these are, so that most sequences have answers, runs and colleagues to disturb. */
export const WEIGHTS: Record<string, number> = {
  'import a folder': 4,
  answer: 3,
  'label by name': 3,
  cut: 2,
  'choose the cases': 3,
  'answer a case': 4,
  'draw a box': 2,
  'split a region': 2,
  'toggle a tag': 2,
  'accept predictions': 2,
  'a colleague works on a copy': 3,
  'merge a copy': 3,
  classify: 3,
  undo: 4,
  redo: 2,
};
