import { preference } from '../backend/preferences';
import { useWorkspace } from '../workspace/context';

/** In pixels. Rows stretch to fill the grid, so a tile is only about this wide. */
export const tileSide = preference<number>('app', 'tileSide', 104);
const showsFileNames = preference<boolean>('app', 'fileNames', false);
const showsUnitNames = preference<boolean>('app', 'unitNames', true);

/** A picture can be told by its looks, and a unit only by its name. */
export const useNamesPreference = (): typeof showsFileNames =>
  useWorkspace().project.hasUnits ? showsUnitNames : showsFileNames;
