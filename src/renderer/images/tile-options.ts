import { preference } from '../backend/preferences';

/** In pixels. Rows stretch to fill the grid, so a tile is only about this wide. */
export const tileSide = preference<number>('app', 'tileSide', 104);
export const showsFileNames = preference<boolean>('app', 'fileNames', false);
