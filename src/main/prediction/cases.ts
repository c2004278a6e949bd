// Gathers new files' predictions into cases, by the rule that their model remembers.

import { caseRuleText, type SavedCases, VIDEO_FIELD } from '../../api/cases';
import type { Warning } from '../../api/warnings';
import { counted } from '../../api/wording';
import { type Pooling, poolCase } from '../../model/classify/cases';
import { UserError } from '../../model/user-error';
import { fieldsByPaths } from '../fields/from-paths';
import { type CaseGroup, groupCases } from '../formats/case-groups';
import { readDate, secondsOf } from '../formats/dates';
import { videoOfPath } from '../formats/frames';
import { fieldOfRule } from '../store/cases/cases';
import type { OpenModel } from '../tasks';
import type { Predicted } from './predict';

interface Seen {
  path: string;
  /** Of the picture that it is, or is a region of. */
  picturePath: string;
  fields: Record<string, string | undefined>;
  time?: string;
  probabilities: Float32Array;
}

export interface PredictedCase {
  name: string;
  times: (number | null)[];
  probabilities: Float32Array;
  predicted: number;
}

function requireCases({ cases, name }: OpenModel): SavedCases {
  if (cases) return cases;
  throw new UserError(`${name} knows of no cases. Say what they are in its project, and export it again.`);
}

async function gather(batches: AsyncIterable<Predicted>, width: number): Promise<Seen[]> {
  const seen: Seen[] = [];
  for await (const { items, predictions } of batches)
    for (const [i, { path, picture, fields }] of items.entries()) {
      const { time, ...ofCamera } = picture.capture ?? {};
      const video = videoOfPath(picture.path);
      seen.push({
        path,
        picturePath: picture.path,
        fields: { ...ofCamera, ...(video !== picture.path && { [VIDEO_FIELD]: video }), ...fields },
        time,
        probabilities: predictions[0].probabilities.slice(i * width, (i + 1) * width),
      });
    }
  return seen;
}

/** The levels of folders are counted from each source, as they were from the folder that was imported. */
function addPathFields(seen: Seen[], sources: SavedCases['fieldFrom']): void {
  for (const source of sources) {
    if (source.kind === 'table') continue;
    const isBelowRoot = source.kind === 'folders' && source.below !== undefined;
    const items = seen.map(({ picturePath: path }, id) => ({
      id,
      path: isBelowRoot ? path.replace(/^[^/]*/, 'root') : path,
    }));
    const { names, rows } = fieldsByPaths(items, isBelowRoot ? { ...source, below: 'root' } : source);
    for (const { item, cells } of rows)
      for (const [column, name] of names.entries())
        if (cells[column]) seen[item].fields[name] = cells[column];
  }
}

/** A time in the path comes before the camera's own record, as it does in a project. */
function timeOf({ fields, time }: Seen): number | null {
  const dates = [...Object.values(fields), time].map((text) => readDate(text ?? '', 'day-first'));
  return secondsOf(dates.find((date) => date?.hour !== undefined) ?? null);
}

export async function predictCases(
  model: OpenModel,
  batches: AsyncIterable<Predicted>,
): Promise<{ cases: PredictedCase[]; warnings: Warning[] }> {
  const { rule, fieldFrom, background, bar } = requireCases(model);
  const seen = await gather(batches, model.classes.length);
  addPathFields(seen, fieldFrom);
  const field = fieldOfRule(rule);
  const times = seen.map(timeOf);
  const { groups, loners } = groupCases(rule, {
    values: field === undefined ? undefined : seen.map(({ fields }) => fields[field] ?? null),
    times,
    pathsAt: (places) => places.map((place) => seen[place].path),
  });
  const lacked = `The model’s cases are ${caseRuleText(rule)}`;
  if (loners === seen.length)
    throw new UserError(
      `${lacked}, and neither these files nor their paths say which those are. Arrange the folders as in the model's project. If that came from a table, import the files into a project, read their table, and apply the model there.`,
    );
  const pooling: Pooling = {
    background,
    bar,
    keptThreshold: (model.own as Partial<Pooling> | undefined)?.keptThreshold,
  };
  const pooled = ({ name, places }: CaseGroup): PredictedCase => ({
    name,
    times: places.map((place) => times[place]),
    ...poolCase(
      places.map((place) => seen[place].probabilities),
      pooling,
    ),
  });
  const message = `${lacked}. ${counted(loners, 'image does', 'images do')} not say, and each is a case of its own.`;
  return { cases: groups.map(pooled), warnings: loners > 0 ? [{ code: 'items-without-case', message }] : [] };
}
