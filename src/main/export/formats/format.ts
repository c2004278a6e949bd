import type { Exported, ExportOption } from '../../../api/exports';
import type { Run } from '../../../api/runs';
import type { Size } from '../../../api/settings';
import type { Warning } from '../../../api/warnings';
import { UserError } from '../../../model/user-error';
import type { Project } from '../../store/project/project';
import type { JobContext } from '../../workers/job';

export interface ExportRequest {
  project: Project;
  job: JobContext;
  /** Null before the first fit. */
  run: Run | null;
  /** An absolute path. Write it through `destination.ts`, so that it is made whole or not at all. */
  out: string;
  size?: Size;
  /**
   * For a model: whether it answers every question that has a run, or this one alone. Left out, a tag's answers every tag.
   * For a table: whether it warns of every question.
   */
  everyQuestion?: boolean;
  /** What a report's counts are grouped by. */
  by: string | string[] | null;
  /** For a set to train on: the share that is for its test, and a field whose values stay together. */
  split: { testShare: number; seed: number; groupBy?: string };
  /** For YOLO: outlines, and not boxes. */
  outlines?: boolean;
}

export interface Written extends Pick<Exported, 'agreement' | 'compared' | 'train' | 'test'> {
  /** How many items it holds, where that is not all of them. */
  items?: number;
  warnings?: Warning[];
}

export interface ExportFormat extends ExportOption {
  /** What it shows of a run: each item's prediction, the run as a whole, or nothing. */
  shows: 'predictions' | 'run' | 'nothing';
  write(request: ExportRequest): Promise<Written> | Promise<void>;
}

export function requireRun({ run }: ExportRequest, format: string): Run {
  if (!run) throw new UserError(`There is no run to export as "${format}". Fit the project first.`);
  return run;
}
