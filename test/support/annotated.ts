import { join } from 'node:path';
import { write } from './files';
import { thingsOn, trayFolder } from './trays';

/** Trays with a COCO file that marks the first four of the six things on each, so that it differs from the finder. */
export async function annotatedTrays(count: number, from: number, name: string) {
  const folder = await trayFolder(count, from, name);
  const numbers = Array.from({ length: count }, (_, i) => from + i);
  const names = ['berry', 'leaf'];
  const coco = {
    images: numbers.map((id) => ({ id, file_name: `${id}.png`, width: 600, height: 400 })),
    categories: names.map((name, id) => ({ id, name })),
    annotations: numbers.flatMap((nth) =>
      thingsOn(nth)
        .slice(0, 4)
        .map(({ x, y, across, down, name }, i) => ({
          id: nth * 10 + i,
          image_id: nth,
          category_id: names.indexOf(name),
          bbox: [x - across, y - down, 2 * across, 2 * down],
        })),
    ),
  };
  write(join(folder, 'annotations.json'), JSON.stringify(coco));
  return folder;
}
