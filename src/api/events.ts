export const ACTIVITY_KINDS = ['import', 'fit', 'export', 'explore', 'install', 'describe', 'watch'] as const;
export type ActivityKind = (typeof ACTIVITY_KINDS)[number];

export interface Progress {
  stage: string;
  done: number;
  total: number;
  /** For work that goes at a steady pace. */
  secondsLeft?: number;
  /** The log-likelihood so far of the latest fits. */
  traces?: { name: string; values: number[] }[];
}

export interface Activity extends Progress {
  kind: ActivityKind;
}

/** In the order of their tabs and their shortcuts. */
export const SCREENS = ['images', 'results', 'counts', 'map', 'model'] as const;
export type Screen = (typeof SCREENS)[number];

export const screenTitle = (screen: Screen): string => screen[0].toUpperCase() + screen.slice(1);

export type MenuCommand =
  | Screen
  | 'open-project'
  | 'close-project'
  | 'import-folder'
  | 'import-files'
  | 'read-labels'
  | 'export'
  | 'undo'
  | 'redo'
  | 'select-all'
  | 'classify'
  | 'shortcuts';

export type AppEvent =
  | { type: 'changed' }
  | { type: 'notice'; message: string }
  | { type: 'activities'; activities: Activity[] }
  | { type: 'command'; command: MenuCommand };
