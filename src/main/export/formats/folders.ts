// Copies of the images, in a folder for each final answer.

import { countItems } from '../../store/items/items';
import { writeWholeFolder } from '../destination';
import { classFolders, copyImages, type PlacedImage } from '../image-files';
import { projectRows } from '../rows';
import type { ExportFormat, ExportRequest, Written } from './format';

async function writeFolders(request: ExportRequest): Promise<Written> {
  const { project, run, out } = request;
  const { items, excluded } = countItems(project);
  const written: Written = { items: items - excluded };
  function* chunksIn(root: string): Generator<PlacedImage[]> {
    const folderOf = classFolders(root);
    for (const rows of projectRows(project, run, []))
      yield rows
        .filter((row) => !row.excluded)
        .map(({ id, path, class: className }) => ({ id, path, place: folderOf(className) }));
  }
  await writeWholeFolder(out, async (root) => {
    written.warnings = await copyImages(request, chunksIn(root), items - excluded, 'as they are');
  });
  return written;
}

export const folders: ExportFormat = {
  name: 'folders',
  title: 'A folder for each class',
  ending: '-sorted',
  needs: null,
  shows: 'predictions',
  write: writeFolders,
};
