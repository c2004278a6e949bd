import type { z } from 'zod';
import type { Run, RunListing, ScoredRun } from '../runs';
import type { Warning } from '../warnings';

export type SettingRow = [name: string, value: string];

/** An option of the command `fit`. Its name is that of one of the task's settings. */
interface Flag {
  usage: string;
  help: string;
  isNumber?: boolean;
}

/** Of some images, how many a run has marked as unfamiliar. */
export interface Marked {
  marked: number;
  images: number;
}

/** What every host knows of a task. `Own` is what it adds to its runs and model files, and `Findings` to their scores. */
export interface Task<Own = unknown, Findings = unknown> {
  settings: z.ZodRawShape;
  flags: Flag[];
  requests: object;
  /** Otherwise its groups are neither right nor wrong, and take in the labelled items too. */
  predictsClasses: boolean;
  /** Whether the user may choose how its items become matrices. */
  hasRecipes: boolean;
  /** The heading under which tables give each item's distance, where that means something to the user. */
  measure?: string;
  /** For a list of runs. */
  title(run: RunListing): string;
  /** What a fitted run rests on. It follows the run's name. */
  subtitle(run: Run & Own): string;
  settingRows(run: Run & Own): SettingRow[];
  /** Its result in sentences, for the terminal and the report. */
  sentences(run: ScoredRun & Own & Findings): string[];
  /** What it adds to `--json`. */
  publicFields?(run: ScoredRun & Own & Findings): object;
  /** About a run, given its unlabelled images. */
  warnings?(run: Run & Own, unlabelled: Marked): Warning[];
  /** About images that a run or a model has just predicted. */
  newImageWarnings(own: Own, predicted: Marked): Warning[];
  /** The `needs` of the exports that only some runs can fill. */
  offers?(run: Run & Own): string[];
}
