// The sets of items that one row of a table can name: a video's frames, a case, and all that have one value of a field.

import { CASE_COLUMN } from '../../../api/cases';
import { isFrame, videoOfPath } from '../../formats/frames';
import { type KnownFields, type KnownItems, type LocatedItem, setOfItems } from '../../formats/known-items';
import { readCaseRule, readCases } from '../cases/cases';
import type { Cases } from '../project/case-view';
import type { Project } from '../project/project';
import { fieldNames, ITEM_VALUES } from './fields';
import { knownItems } from './located-items';

/** A picture that was cut up is answered through its regions. A field's value goes to the picture, and they inherit it. */
export type Given = 'answers' | 'fields';

function knownFields(project: Project, given: Given): KnownFields {
  const ofField = 'field = (SELECT id FROM fields WHERE name = ?)';
  const holders = given === 'answers' ? ITEM_VALUES : 'field_values';
  return {
    names: fieldNames(project),
    values: (field) => project.column(`SELECT DISTINCT value FROM field_values WHERE ${ofField}`, field),
    sets: (field) =>
      new Map(
        project
          .all<{ value: string; ids: string }>(
            `SELECT value, json_group_array(item) AS ids FROM ${holders} WHERE ${ofField} GROUP BY value`,
            field,
          )
          .map(({ value, ids }) => [value, JSON.parse(ids)]),
      ),
  };
}

/** The cases count as one more field, so that a table of them can be answered. */
function withCases(project: Project, fields: KnownFields): KnownFields {
  if (fields.names.includes(CASE_COLUMN) || !readCaseRule(project)) return fields;
  const cases = (): Cases => readCases(project) as Cases;
  const setsOf = ({ names, members }: Cases): Map<string, number[]> =>
    new Map(names.map((name, place) => [name, members[place]]));
  return {
    names: [...fields.names, CASE_COLUMN],
    values: (field) => (field === CASE_COLUMN ? cases().names : fields.values(field)),
    sets: (field) => (field === CASE_COLUMN ? setsOf(cases()) : fields.sets(field)),
  };
}

function locateVideo(project: Project, items: KnownItems, path: string, given: Given): LocatedItem[] {
  // The paths that begin with "#t=" end before "#t>".
  const within = project.all<{ id: number; path: string }>(
    `SELECT id, path FROM items WHERE path > ? AND path < ? AND ${given === 'answers' ? 'cut' : 'picture'} IS NULL ORDER BY id`,
    `${path}#t=`,
    `${path}#t>`,
  );
  const [first] = items.locate(within.slice(0, 1).map((item) => item.path));
  if (!first || !isFrame(first)) return [];
  const { location, below, entry, givenLabel, truth } = first;
  const members = within.map(({ id }) => id);
  return [{ ...setOfItems(path, members), location, below, entry, givenLabel, truth }];
}

/** A video is listed among the paths, so that it is found in every way that a picture's file is. */
export function knownSets(project: Project, given: Given): KnownItems {
  const items = knownItems(project);
  const videos = new Set<string>();
  function* pathsInChunks(): Generator<string[]> {
    videos.clear();
    for (const paths of items.pathsInChunks()) {
      const added: string[] = [];
      for (const path of paths) {
        const video = path.includes('#t=') ? videoOfPath(path) : path;
        if (video === path || videos.has(video)) continue;
        videos.add(video);
        added.push(video);
      }
      yield paths;
      yield added;
    }
  }
  return {
    ...items,
    fields: withCases(project, knownFields(project, given)),
    pathsInChunks,
    locate: (paths) => [
      ...items.locate(paths),
      ...paths.filter((path) => videos.has(path)).flatMap((path) => locateVideo(project, items, path, given)),
    ],
  };
}
