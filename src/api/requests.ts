import { z } from 'zod';
import type { Account, ProposedStep } from './accounts';
import { CASE_REQUESTS, REQUESTS_BY_CASE } from './cases';
import { ESTIMATE_REQUESTS } from './estimates';
import type { AppEvent } from './events';
import { EXPORT_REQUESTS } from './exports';
import { FIELD_REQUESTS } from './fields';
import { IMPORT_REQUESTS } from './imports';
import { ITEM_REQUESTS } from './items';
import { JUDGING_REQUESTS } from './judging';
import { LABEL_REQUESTS, REVIEW_REQUESTS } from './labels';
import { PREDICTION_TABLE_REQUESTS } from './prediction-tables';
import { PREFERENCE_REQUESTS } from './preferences';
import { PRETRAINED_REQUESTS } from './pretrained';
import { PROJECT_REQUESTS } from './projects';
import { QUESTION_REQUESTS } from './questions';
import { REGION_REQUESTS } from './regions';
import { RUN_REQUESTS } from './run-requests';
import { TASK_REQUESTS } from './tasks';

/** Everything that a host or the window can ask of the back end. */
export const REQUESTS = {
  ...PROJECT_REQUESTS,
  ...IMPORT_REQUESTS,
  ...ITEM_REQUESTS,
  ...LABEL_REQUESTS,
  ...REVIEW_REQUESTS,
  ...FIELD_REQUESTS,
  ...QUESTION_REQUESTS,
  ...CASE_REQUESTS,
  ...REGION_REQUESTS,
  ...RUN_REQUESTS,
  ...TASK_REQUESTS,
  ...ESTIMATE_REQUESTS,
  ...JUDGING_REQUESTS,
  ...PREDICTION_TABLE_REQUESTS,
  ...EXPORT_REQUESTS,
  ...PRETRAINED_REQUESTS,
  ...PREFERENCE_REQUESTS,
};

export type RequestName = keyof typeof REQUESTS;
export type Input<Name extends RequestName> = z.input<(typeof REQUESTS)[Name]['input']>;
export type ValidInput<Name extends RequestName> = z.output<(typeof REQUESTS)[Name]['input']>;
export type Reply<Name extends RequestName> = Required<(typeof REQUESTS)[Name]>['reply'];
export type Call = <Name extends RequestName>(name: Name, input: Input<Name>) => Promise<Reply<Name>>;

const BY_CASE_NAMES: readonly RequestName[] = REQUESTS_BY_CASE;
export const canGoByCase = (name: RequestName): boolean => BY_CASE_NAMES.includes(name);

/** What one request's steps did, or in a preview would do. */
export interface RequestAccount extends Account {
  request: RequestName;
  isPreview: boolean;
}

export interface Answered {
  value: unknown;
  /** Absent if the request took no step. */
  account?: RequestAccount;
}

/** A reply on its way between processes, where a thrown error would lose its message. */
export type Envelope =
  | Answered
  /** `damaged` is the file of a project that can be recovered. For `needsConsent`, see `ASK_FIRST`. */
  | { error: string; cancelled: boolean; damaged?: string; needsConsent?: ProposedStep };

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
  /** Shows an item's source file in the system's file manager. */
  reveal(item: number): Promise<void>;
  pathOf(file: File): string;
  subscribe(listener: (event: AppEvent) => void): void;
}
