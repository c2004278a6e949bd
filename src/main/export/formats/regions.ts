// The exports that put regions back in their pictures.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { paletteColour } from '../../../api/colours';
import type { Warning } from '../../../api/warnings';
import { counted } from '../../../api/wording';
import { cornersOf, measure } from '../../../model/regions/outlines';
import { UserError } from '../../../model/user-error';
import { onPicture, pictureFile, UnreadPicture } from '../../originals/pictures';
import { listClasses } from '../../store/answers/classes';
import { itemPaths } from '../../store/items/items';
import { cutPictures, type Region, regionsOf } from '../../store/items/regions';
import type { Project } from '../../store/project/project';
import { readOrigin } from '../../store/sources/sources';
import { mapInOrder } from '../../workers/in-order';
import { writeWhole, writeWholeFolder } from '../destination';
import { mirrorOfPaths } from '../file-names';
import { projectRows, type Row } from '../rows';
import { csvLines, textCell } from '../tables';
import type { ExportFormat, ExportRequest, Written } from './format';

const NO_CLASS = 'unlabelled';
/** Where no region has a class. */
export const ONLY_CLASS = 'object';

export function requireCutPictures(project: Project): number[] {
  const pictures = cutPictures(project);
  if (pictures.length === 0)
    throw new UserError(
      'This export is of regions, and no picture is cut up. Find objects or cut tiles first.',
    );
  return pictures;
}

type Answered = Region & Pick<Row, 'classSource' | 'confidence'> & { className: string; hasClass: boolean };

function readRegions({ project, run }: ExportRequest): {
  pictures: number[];
  colours: Map<string, string>;
  /** The classes that some region has. */
  classed: Set<string>;
  items: number;
  of(picture: number): Answered[];
} {
  const pictures = requireCutPictures(project);
  const classes = listClasses(project);
  const colours = new Map(classes.map(({ name, colour }) => [name, paletteColour(colour)]));
  const answers = new Map<number, Omit<Answered, keyof Region>>();
  const classed = new Set<string>();
  for (const rows of projectRows(project, run, []))
    for (const { id, class: name, classSource, confidence } of rows.filter(({ excluded }) => !excluded)) {
      const className = name ?? NO_CLASS;
      answers.set(id, { className, hasClass: name !== null, classSource, confidence });
      if (name !== null) classed.add(name);
      if (!colours.has(className))
        colours.set(className, name === null ? '#ffffff' : paletteColour(colours.size));
    }
  const of = (picture: number): Answered[] =>
    regionsOf(project, picture).flatMap((region) =>
      answers.has(region.id) ? { ...region, ...(answers.get(region.id) as Answered) } : [],
    );
  return { pictures, colours, classed, items: answers.size, of };
}

async function writeCoco(request: ExportRequest): Promise<Written> {
  const { project, job, out } = request;
  const { pictures, colours, classed, items, of } = readRegions(request);
  const classes = [...colours.keys()].filter((name) => name !== NO_CLASS || classed.has(name));
  // A trainer would learn "unlabelled" as a class. Where nothing has a class, the objects alone can be learned.
  const names = classed.size > 0 ? classes : [ONLY_CLASS];
  const isApart = ({ hasClass }: Answered): boolean => classed.size > 0 && !hasClass;
  let apart = 0;
  const images = itemPaths(project, pictures).map((path, i) => {
    const { width, height } = readOrigin(project, pictures[i]);
    return { id: pictures[i], file_name: path, width, height };
  });
  function* pieces(): Generator<string> {
    const categories = names.map((name, i) => ({ id: i + 1, name }));
    yield `${JSON.stringify({ info: { description: 'Exported from Skewmix' }, images, categories }).slice(0, -1)},"annotations":[`;
    yield* listed(false);
    if (apart > 0) {
      yield '\n],"unlabelled_annotations":[';
      yield* listed(true);
    }
    yield '\n]}\n';
  }
  function* listed(wantsApart: boolean): Generator<string> {
    let separator = '\n';
    for (const picture of pictures) {
      const regions = of(picture);
      if (!wantsApart) apart += regions.filter(isApart).length;
      const annotations = regions
        .filter((each) => isApart(each) === wantsApart)
        .map(({ id, box, outline, className, classSource, confidence }) => ({
          id,
          image_id: picture,
          category_id: wantsApart ? undefined : Math.max(0, names.indexOf(className)) + 1,
          bbox: [box.x, box.y, box.w, box.h],
          segmentation: [(outline ?? cornersOf(box)).flat()],
          area: measure(outline ?? cornersOf(box)).area,
          iscrowd: 0,
          score: classSource === 'predicted' ? confidence : undefined,
          class_source: classSource ?? 'none',
        }));
      if (annotations.length === 0) continue;
      yield separator + annotations.map((each) => JSON.stringify(each)).join(',\n');
      separator = ',\n';
    }
  }
  await writeWhole(out, pieces(), job.signal);
  const message = `${counted(apart, 'region has', 'regions have')} no class. Those are listed under "unlabelled_annotations", which a trainer passes over.`;
  return { items, warnings: apart > 0 ? [{ code: 'unlabelled-regions', message }] : [] };
}

const OVERLAY_SIDE = 4096;

async function writeOverlays(request: ExportRequest): Promise<Written> {
  const { project, job, out } = request;
  const { pictures, colours, of } = readRegions(request);
  async function draw(id: number): Promise<[number, Uint8Array | null]> {
    try {
      const file = await pictureFile(project, job, id);
      const stroke = Math.max(1, Math.max(file.extent.width, file.extent.height) / 500);
      const shapes = of(id).map(({ box, outline, className }) => {
        const colour = colours.get(className);
        return `<polygon points="${(outline ?? cornersOf(box)).join(' ')}" fill="${colour}" fill-opacity="${outline ? 0.15 : 0.4}" stroke="${colour}" stroke-width="${outline ? stroke : 0}"/>`;
      });
      return [id, await onPicture(job, file, 'drawOver', { shapes: shapes.join(''), side: OVERLAY_SIDE })];
    } catch (error) {
      if (error instanceof UnreadPicture) return [id, null];
      throw error;
    }
  }
  let items = 0;
  await writeWholeFolder(out, async (root) => {
    const fileFor = mirrorOfPaths(root);
    writeFileSync(
      join(root, 'colours.csv'),
      csvLines([['class', 'colour'], ...[...colours].map((pair) => pair.map(textCell))]),
    );
    for await (const [id, bytes] of mapInOrder(pictures, job.cores, draw)) {
      if (!bytes) continue;
      writeFileSync(`${fileFor(itemPaths(project, [id])[0])}.jpg`, bytes);
      job.report({ stage: 'Drawing the pictures', done: ++items, total: pictures.length });
    }
  });
  const message = `${counted(pictures.length - items, 'picture was', 'pictures were')} left out, because the original file has moved or changed.`;
  const warnings: Warning[] = items < pictures.length ? [{ code: 'missing-sources', message }] : [];
  return { items, warnings };
}

export const coco: ExportFormat = {
  name: 'coco',
  title: 'Regions, as COCO',
  ending: '-coco.json',
  needs: 'regions',
  shows: 'predictions',
  write: writeCoco,
};
export const overlays: ExportFormat = {
  name: 'overlays',
  title: 'Pictures with their regions',
  ending: '-overlays',
  needs: 'regions',
  shows: 'predictions',
  write: writeOverlays,
};
