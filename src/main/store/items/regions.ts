// The regions of pictures. Call whatever writes here inside a step.

import type { Cutting, RegionSummary } from '../../../api/regions';
import { MEASURE_FIELDS } from '../../../api/regions';
import { groupBy } from '../../../model/numeric/arrays';
import { type Box, fragmentOf, measure, type Outline } from '../../../model/regions/outlines';
import { setVersion } from '../project/derived';
import type { Project } from '../project/project';
import { IMAGE_FIELD } from '../sources/sources';
import { clearFields, setFieldValues } from './fields';
import { CUT_PICTURES } from './items';
import { deleteItems } from './removal';

export interface Shape {
  box: Box;
  /** Null for a tile. */
  outline: Outline | null;
  /** By hand, so that cutting again leaves it alone. */
  isDrawn?: boolean;
  /** It was drawn round an object whose own outline could not be found. */
  isBox?: boolean;
}

export interface Region extends Shape {
  id: number;
  picture: number;
}

export const readCutting = (project: Project): Cutting | undefined =>
  (countCut(project) > 0 && project.setting<Cutting>('cutting')) || undefined;

export const saveCutting = (project: Project, cutting: Cutting): void =>
  project.setSetting('cutting', cutting);

export const countCut = (project: Project): number =>
  project.column<number>(`SELECT count(*) FROM ${CUT_PICTURES}`)[0];
export const countRegions = (project: Project): number =>
  project.column<number>('SELECT count(*) FROM items WHERE picture NOT NULL')[0];
export const cutPictures = (project: Project): number[] =>
  project.list(`SELECT id AS value FROM ${CUT_PICTURES}`);

/** Cut up or not. */
export const allPictures = (project: Project): number[] =>
  project.list(
    "SELECT id AS value FROM items JOIN copies ON item = id WHERE picture IS NULL AND encoding != 'float64' AND (NOT excluded OR cut NOT NULL) ORDER BY id",
  );

/** Those that came after the last one that was cut. */
export const newWholePictures = (project: Project): number[] =>
  project.list(
    `SELECT id AS value FROM items WHERE id > (SELECT max(id) FROM ${CUT_PICTURES}) AND picture IS NULL AND NOT excluded`,
  );

export function summariseRegions(project: Project): RegionSummary | null {
  const cutting = readCutting(project);
  return cutting
    ? {
        regions: countRegions(project),
        pictures: countCut(project),
        areTiles: cutting.recipe?.kind === 'tiles',
        pixelsPerMm: cutting.pixelsPerMm,
        recipe: cutting.recipe,
      }
    : null;
}

function regionsWhere(project: Project, condition: string, value: unknown): Region[] {
  return project
    .all<
      Box & {
        id: number;
        picture: number;
        points: string | null;
        isDrawn: number | null;
        isBox: number | null;
      }
    >(
      `SELECT id, picture, x, y, w, h, points, is_drawn AS isDrawn, is_box AS isBox FROM items LEFT JOIN outlines ON item = id WHERE ${condition} ORDER BY id`,
      value,
    )
    .map(({ id, picture, points, isDrawn, isBox, ...box }) => ({
      id,
      picture,
      box,
      outline: JSON.parse(points ?? 'null'),
      isDrawn: isDrawn === 1,
      isBox: isBox === 1,
    }));
}

export const regionsOf = (project: Project, picture: number): Region[] =>
  regionsWhere(project, 'picture = ?', picture);

/** Of `ids`, those that are regions. */
export const regionsAmong = (project: Project, ids: readonly number[]): Region[] =>
  regionsWhere(project, 'id IN (SELECT value FROM json_each(?)) AND picture NOT NULL', JSON.stringify(ids));

/** The regions of each picture. */
export const regionSets = (project: Project): number[][] =>
  [
    ...groupBy(
      project.all<{ id: number; picture: number }>('SELECT id, picture FROM items WHERE picture NOT NULL'),
      ({ picture }) => picture,
    ).values(),
  ].map((regions) => regions.map(({ id }) => id));

const STATE =
  "(SELECT concat_ws(' ', width, height, digest) FROM sources JOIN copies USING (item) WHERE item = items.id)";

export function markCut(project: Project, picture: number): void {
  if (
    project.tryChange(`UPDATE items SET cut = ${STATE} WHERE id = ? AND cut IS NOT ${STATE}`, picture) !==
    undefined
  )
    setVersion(project, 'pictures');
}

/** The pictures that have other pixels than when they were cut, with the size that they had then. */
export const changedPictures = (project: Project): { id: number; width: number; height: number }[] =>
  project
    .all<{ id: number; cut: string }>(`SELECT id, cut FROM items WHERE cut NOT NULL AND cut != ${STATE}`)
    .map(({ id, cut }) => {
      const [width, height] = cut.split(' ').map(Number);
      return { id, width, height };
    });

export const COLOUR_FIELD = 'colour';
export const OBJECT_FIELDS = [IMAGE_FIELD, ...MEASURE_FIELDS];

export function measuresOf(outline: Outline, pixelsPerMm?: number): Record<string, string> {
  const { area, length, width } = measure(outline);
  const scale = pixelsPerMm ?? 1;
  const rounded = (value: number): string => String(Number(value.toPrecision(4)));
  return {
    area: rounded(area / scale ** 2),
    length: rounded(length / scale),
    width: rounded(width / scale),
    unit: pixelsPerMm ? 'mm' : 'px',
  };
}

/** A box's area is not its object's, so it has none. */
export function saveMeasures(
  project: Project,
  id: number,
  { outline, isBox }: Shape,
  pixelsPerMm?: number,
): void {
  if (!outline) return;
  const { area, ...others } = measuresOf(outline, pixelsPerMm);
  setFieldValues(project, id, isBox ? others : { area, ...others });
  if (isBox) clearFields(project, ['area'], [id]);
}

/** Adds a region, or with `id` moves one. Undefined if another has the very same box. */
export function placeRegion(
  project: Project,
  picture: { id: number; path: string },
  { id, box, outline, isDrawn, isBox }: Shape & { id?: number },
): number | undefined {
  const values = { ...box, path: picture.path + fragmentOf(box), picture: picture.id, id };
  const changed = project.tryChange(
    id === undefined
      ? 'INSERT OR IGNORE INTO items (path, picture, x, y, w, h) VALUES (:path, :picture, :x, :y, :w, :h)'
      : 'UPDATE OR IGNORE items SET (path, x, y, w, h) = (:path, :x, :y, :w, :h) WHERE id = :id',
    values,
  );
  const item = id ?? changed;
  if (item === undefined) return undefined;
  if (outline)
    project.run(
      `INSERT INTO outlines (item, points, is_drawn, is_box) VALUES (?, ?, ?, ?)
       ON CONFLICT DO UPDATE SET (points, is_drawn, is_box) = (excluded.points, excluded.is_drawn, excluded.is_box)`,
      item,
      JSON.stringify(outline),
      Number(isDrawn ?? false),
      isBox ? 1 : null,
    );
  setFieldValues(project, item, { [IMAGE_FIELD]: picture.path });
  return item;
}

/** A region that has no label takes its picture's, which was given for all its regions together. */
export function inheritLabels(project: Project): void {
  project.run(
    `INSERT OR IGNORE INTO answers (item, question, role, author, class, source, time, origin, of_case)
     SELECT items.id, question, role, author, class, source, time, origin, ifnull(of_case, whole.path)
     FROM items JOIN items AS whole ON whole.id = items.picture JOIN answers ON item = whole.id WHERE source = 'person'`,
  );
}

/** Makes every picture whole again. */
export function clearRegions(project: Project): void {
  deleteItems(project, project.list('SELECT id AS value FROM items WHERE picture NOT NULL'));
  project.run('DELETE FROM deleted_regions');
  project.run('UPDATE items SET cut = NULL WHERE cut NOT NULL');
  project.run(
    'DELETE FROM fields WHERE name IN (SELECT value FROM json_each(?)) AND NOT EXISTS (SELECT 1 FROM field_values WHERE field = fields.id)',
    JSON.stringify(OBJECT_FIELDS),
  );
  setVersion(project, 'pictures');
}

/** How many of these items a person has answered for. */
export const countAnswered = (project: Project, ids: readonly number[]): number =>
  project.column<number>(
    "SELECT count(DISTINCT item) FROM answers WHERE item IN (SELECT value FROM json_each(?)) AND source IN ('person', 'check')",
    JSON.stringify(ids),
  )[0];
