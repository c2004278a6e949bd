import { z } from 'zod';
import type { Matrix } from '../model/numeric/stack';
import { LIMITS } from './limits';
import type {
  AppEvent,
  AppState,
  Audit,
  FolderListing,
  ImportReport,
  Item,
  ItemList,
  MapMarks,
  Skipped,
  SourceSurvey,
  TableReport,
} from './replies';
import type { ComponentView, CurrentRun, Marginal, Run } from './runs';
import { fitSettingsSchema, sizeSchema } from './settings';

const id = z.number().int().positive();
const index = z.number().int().nonnegative();
const ids = z.array(id).max(LIMITS.items);
const path = z.string().min(1).max(32_767);
const name = z.string().max(10_000);
const run = id.nullable().default(null);
const jobs = id.max(64).optional();
const shard = z.object({ index: id, count: id }).refine(({ index, count }) => index <= count, 'must be from 1/n to n/n');
const nothing = z.object({});

export const FOLDER_MEANINGS = ['ignore', 'label', 'truth'] as const;
export const ROLES = ['label', 'truth'] as const;
export const EXPORT_FORMATS = ['csv', 'json', 'model', 'matrices', 'folders', 'report', 'confusion'] as const;
export const SORTS = ['default', 'name', 'least-confident', 'most-confident', 'most-typical', 'least-typical'] as const;
export type FolderMeaning = (typeof FOLDER_MEANINGS)[number];
export type Role = (typeof ROLES)[number];
export type ExportFormat = (typeof EXPORT_FORMATS)[number];
export type Sort = (typeof SORTS)[number];

const filterSchema = z.discriminatedUnion('kind', [
  z.object({
    kind: z.enum([
      'all',
      'unlabelled',
      'labelled',
      'accepted',
      'truth',
      'excluded',
      'next',
      'spot-check',
      'suspect',
      'outliers',
      'duplicates',
    ]),
  }),
  z.object({ kind: z.literal('class'), id }),
  z.object({ kind: z.literal('predicted'), group: index }),
  z.object({ kind: z.literal('cell'), actual: index, predicted: index }),
  z.object({ kind: z.literal('differ'), other: id }),
  z.object({ kind: z.literal('chosen'), ids }),
]);
export type Filter = z.infer<typeof filterSchema>;

const request = <Input extends z.ZodType, Reply>(input: Input, _reply: Reply): { input: Input; reply?: Reply } => ({ input });
/** Only its type is used. */
const reply = <Reply = null>(): Reply => null as Reply;

/** Everything that a host or the window can ask of the back end. */
export const REQUESTS = {
  'app.state': request(nothing, reply<AppState>()),
  'app.cancel': request(z.object({ kind: z.enum(['import', 'fit', 'export', 'explore']) }), reply()),
  'files.list': request(z.object({ folder: path.optional() }), reply<FolderListing>()),

  'project.open': request(
    z.object({ file: path, create: z.boolean().default(false), remember: z.boolean().default(true) }),
    reply(),
  ),
  'project.create': request(z.object({ name }), reply()),
  'project.example': request(z.object({ id: name }), reply<z.input<typeof fitSettingsSchema>>()),
  'project.close': request(nothing, reply()),
  'project.relink': request(z.object({ root: id, location: path }), reply()),

  'import.survey': request(z.object({ sources: z.array(path).min(1) }), reply<SourceSurvey>()),
  'import.run': request(z.object({ sources: z.array(path).min(1), folders: z.enum(FOLDER_MEANINGS) }), reply<ImportReport>()),

  'items.list': request(
    z.object({ filter: filterSchema, sort: z.enum(SORTS).default('default'), search: name.default(''), run }),
    reply<ItemList>(),
  ),
  'items.get': request(z.object({ ids: ids.max(1000), run }), reply<Item[]>()),
  'items.matrix': request(z.object({ id, settings: fitSettingsSchema }), reply<Matrix>()),
  'items.probabilities': request(z.object({ id, run: id }), reply<number[]>()),
  'items.similar': request(z.object({ id, run }), reply<number[]>()),
  'map.layout': request(nothing, reply<{ ids: number[]; positions: number[] }>()),
  'map.marks': request(z.object({ run }), reply<MapMarks>()),
  'review.suggest': request(z.object({ count: id.max(10_000) }), reply<{ items: { path: string; reason: string }[] }>()),
  'review.audit': request(z.object({ count: id }), reply<Audit>()),

  'labels.fix': request(z.object({ fixes: z.array(z.object({ id, name })).max(LIMITS.items) }), reply()),
  'labels.confirm': request(z.object({ ids }), reply()),
  'labels.exclude': request(z.object({ ids, excluded: z.boolean() }), reply()),
  'labels.accept': request(
    z.object({ run: id, minConfidence: z.number().min(0).max(1).default(0), ids: ids.optional() }),
    reply<number>(),
  ),
  'labels.set': request(z.object({ ids, classId: id.nullable(), as: z.enum(ROLES).default('label') }), reply()),
  'labels.table': request(z.object({ file: path, as: z.enum(ROLES), apply: z.boolean() }), reply<TableReport>()),
  'labels.withhold': request(z.object({ share: z.number().gt(0).lt(1), seed: index.default(1) }), reply<number>()),
  'labels.reveal': request(z.object({ ids }), reply()),
  'labels.fromGroup': request(z.object({ run: id, group: index, name }), reply()),
  'classes.add': request(z.object({ name }), reply<number>()),
  'classes.rename': request(z.object({ id, name }), reply()),
  'classes.merge': request(z.object({ id, into: id }), reply()),
  'classes.delete': request(z.object({ id }), reply()),
  'history.undo': request(nothing, reply()),
  'history.redo': request(nothing, reply()),

  'runs.fit': request(z.object({ settings: fitSettingsSchema, jobs }), reply<Run>()),
  'runs.get': request(z.object({ run: id }), reply<CurrentRun>()),
  'runs.typical': request(z.object({ run: id }), reply<number[][]>()),
  'runs.components': request(z.object({ run: id }), reply<ComponentView[]>()),
  'runs.marginal': request(z.object({ run: id, column: index }), reply<Marginal>()),
  'runs.rename': request(z.object({ run: id, name: name.max(200) }), reply()),
  'runs.delete': request(z.object({ run: id }), reply()),

  'export.write': request(
    z.object({ format: z.enum(EXPORT_FORMATS), out: path, run, size: sizeSchema.optional() }),
    reply<{ out: string; items: number }>(),
  ),
  /** `model` is a model file, or a run of the open project. */
  'export.predictions': request(
    z.object({
      model: z.union([path, id]),
      sources: z.array(path).min(1),
      out: path,
      shard: shard.default({ index: 1, count: 1 }),
      jobs,
    }),
    reply<{ predicted: number; skipped: Skipped[] }>(),
  ),
};

export type RequestName = keyof typeof REQUESTS;
export type Input<Name extends RequestName> = z.input<(typeof REQUESTS)[Name]['input']>;
export type ValidInput<Name extends RequestName> = z.output<(typeof REQUESTS)[Name]['input']>;
export type Reply<Name extends RequestName> = Required<(typeof REQUESTS)[Name]>['reply'];
export type Call = <Name extends RequestName>(name: Name, input: Input<Name>) => Promise<Reply<Name>>;

/** A reply on its way between processes, where a thrown error would lose its message. */
export type Envelope = { value: unknown } | { error: string; cancelled: boolean };

export const chooseSchema = z.object({
  kind: z.enum(['folder', 'files', 'file', 'save']),
  title: z.string().max(200),
  name: z.string().max(300).optional(),
  extensions: z.array(z.string().max(20)).max(30).optional(),
});
export type ChooseOptions = z.infer<typeof chooseSchema>;

/** What the desktop's preload gives the window. */
export interface DesktopBridge {
  /** Answers with an envelope as JSON, which crosses the bridge much faster than a long array does. */
  send(name: string, input: unknown): Promise<string>;
  choose(options: ChooseOptions): Promise<string[]>;
  pathOf(file: File): string;
  subscribe(listener: (event: AppEvent) => void): void;
}
