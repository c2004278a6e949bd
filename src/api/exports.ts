import { z } from 'zod';
import type { CaseRule } from './cases';
import { countsBy } from './estimates';
import type { Skipped } from './imports';
import type { Obstacle } from './portable';
import { id, index, jobs, name, nothing, path, reply, request, run } from './request';
import { sizeSchema } from './settings';
import type { Warning } from './warnings';
import { counted, number } from './wording';

/** The name of one of the formats that `export.formats` lists. */
export type ExportFormat = string;

export interface ExportOption {
  name: ExportFormat;
  /** For a menu. */
  title: string;
  /** Follows the project's name in the name that is offered. A folder's has no extension. */
  ending: string;
  /** Whether it is one table of all the questions, where the others are of one question's run. */
  isOfEveryQuestion?: boolean;
  /** Whether it is of cases when the request asks to go by case. */
  canBeByCase?: boolean;
  /** What the menu waits for: regions, colleagues, a run, or one that was scored, compared patches, fitted the items' own matrices, or met gaps. */
  needs: 'cases' | 'regions' | 'colleagues' | 'run' | 'scores' | 'patches' | 'matrices' | 'gaps' | null;
}

export interface Exported {
  out: string;
  items: number;
  warnings: Warning[];
  /** For an ONNX file: how often it gave the run's class, on `compared` of the project's items. Null where it could not be run. */
  agreement?: number | null;
  compared?: number;
  /** For a set to train on: how many images each part has. */
  train?: number;
  test?: number;
}

/** What follows "Wrote" and the place. */
export const splitSentence = ({ train, test }: Exported): string =>
  train === undefined || test === undefined
    ? ''
    : ` It has ${counted(train, 'image')} to train on, and ${number(test)} to test on.`;

export interface NewPredictions {
  predicted: number;
  warnings: Warning[];
}

export interface PredictionReport extends NewPredictions {
  /** How many of the predicted images are far from every label. */
  unfamiliar: number;
  /** How many cases they made, where that was asked for. */
  cases?: number;
  skipped: Skipped[];
}

export interface ModelPreview {
  name: string;
  /** A new class is one that applying the model would add to the project. */
  classes: { name: string; isNew: boolean }[];
  /** What it will first cut the project's pictures into, such as "objects". Null where it takes the items as they are. */
  cutsInto: string | null;
  /** How it gathers new items into cases, if it does. */
  caseRule: CaseRule | null;
  /** Why it may not suit this project's items. */
  warnings: Warning[];
}

const shard = z
  .object({ index: id, count: id })
  .refine((part) => part.index <= part.count, 'must be from 1/n to n/n');

export const EXPORT_REQUESTS = {
  'export.formats': request(nothing, reply<ExportOption[]>()),
  'export.write': request(
    z.object({
      format: name.max(50),
      out: path,
      run,
      size: sizeSchema.optional(),
      by: countsBy,
      /** A model then answers every question. A table is then the same whichever is open, and warns of each. */
      everyQuestion: z.boolean().optional(),
      forExcel: z.boolean().optional(),
      /** For `split` and `yolo`. Without `groupBy`, the run's own field stays together. */
      testShare: z.number().gt(0).lt(1).default(0.2),
      seed: index.default(1),
      groupBy: name.min(1).optional(),
      outlines: z.boolean().optional(),
    }),
    reply<Exported>(),
  ),
  /** Why the run's model cannot be exported as "onnx", or null where it can. */
  'export.obstacle': request(z.object({ run: id }), reply<Obstacle | null>()),
  /** The full path of the file that saving to `out` would replace, if there is one. */
  'export.replaces': request(z.object({ out: path }), reply<string | null>()),
  /** Has a run predict for the items that it has not seen. Imports and exports do this by themselves. */
  'runs.predictNew': request(z.object({ run: id }), reply<NewPredictions>()),
  'models.preview': request(z.object({ file: path }), reply<ModelPreview>()),
  /** Makes a run of a saved model's predictions for the open project. */
  'models.apply': request(
    z.object({ file: path, name: name.max(200).optional(), unseen: z.boolean().optional(), jobs }),
    reply<NewPredictions & { run: number }>(),
  ),
  /** `model` is a model file, or a run of the open project. */
  'export.predictions': request(
    z.object({
      model: z.union([path, id]),
      sources: z.array(path).min(1),
      out: path,
      forExcel: z.boolean().optional(),
      /** Where the model's own network is now. */
      pretrained: path.optional(),
      /** Goes on until it is cancelled, and adds a row for each new file. */
      watch: z.boolean().default(false),
      /** Writes a row for each case, by the rule that the model remembers. */
      cases: z.boolean().default(false),
      shard: shard.default({ index: 1, count: 1 }),
      jobs,
    }),
    reply<PredictionReport>(),
  ),
};
