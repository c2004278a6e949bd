// Another model's predictions, read from a table.
import { z } from 'zod';
import { type Assumption, assumeSchema } from './assumptions';
import { LIMITS } from './limits';
import { name, path, reply, request } from './request';
import type { Warning } from './warnings';

const choicesSchema = z.object({
  pathColumn: name.min(1).optional(),
  /** The column of the predicted class. */
  classColumn: name.min(1).optional(),
  /** What the class numbers stand for, in order. */
  classNames: z.array(name).max(LIMITS.classes).optional(),
  assume: assumeSchema,
});
export type PredictionChoices = z.infer<typeof choicesSchema>;

/** How a table was taken. */
export interface PredictionFindings {
  /** What its columns hold, in whole sentences. */
  layout: string;
  /** `written` is how the table spells the class. */
  classes: { name: string; written: string; predicted: number; isNew: boolean }[];
  predicted: number;
  /** Rows that name no item, and the first of them. */
  unmatched: number;
  unmatchedRows: { row: number; path: string }[];
  /** Items that get no prediction, and the first of them. */
  unpredicted: number;
  unpredictedPaths: string[];
  /** How many of the predicted items have a label, which tests the model only if the user vouches for it. */
  labelled: number;
  /** A column that seems to hold the right answers, where the project has none. */
  truthColumn: string | null;
}

export interface PredictionPreview {
  /** Null where the table cannot be read with these choices. `problem` then says why. */
  findings: PredictionFindings | null;
  problem: string | null;
  columns: string[];
  pathColumn: string | null;
  classColumn: string | null;
  hasClassNumbers: boolean;
  assumptions: Assumption[];
}

export interface AppliedTable extends PredictionFindings {
  run: number;
  assumptions: Assumption[];
  warnings: Warning[];
}

export const PREDICTION_TABLE_REQUESTS = {
  /** Whether a table seems to hold a model's predictions, and not people's labels. */
  'predictions.recognise': request(z.object({ file: path }), reply<boolean>()),
  'predictions.preview': request(choicesSchema.extend({ file: path }), reply<PredictionPreview>()),
  /** Makes a run of them. `unseen` vouches that the model learned from none of the project's images. */
  'predictions.apply': request(
    choicesSchema.extend({ file: path, name: name.max(200).optional(), unseen: z.boolean().optional() }),
    reply<AppliedTable>(),
  ),
};
