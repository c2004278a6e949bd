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
  /** By each of the models. */
  probabilities: Float32Array[];
}

export interface PredictedCase {
  name: string;
  times: (number | null)[];
  probabilities: Float32Array;
  predicted: number;
  /** The class for each of the models' questions. */
  answers: string[];
}

function requireCases({ cases, name }: OpenModel): SavedCases {
  if (cases) return cases;
  throw new UserError(`${name} knows of no cases. Say what they are in its project, and export it again.`);
}

async function gather(batches: AsyncIterable<Predicted>, models: OpenModel[]): Promise<Seen[]> {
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
        probabilities: models.map(({ classes: { length } }, q) =>
          predictions[q].probabilities.slice(i * length, (i + 1) * length),
        ),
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

function poolingOf(model: OpenModel): Pooling {
  const { background, bar } = requireCases(model);
  return { background, bar, keptThreshold: (model.own as Partial<Pooling> | undefined)?.keptThreshold };
}

/** The models come from one project, so they share a rule. Each has its own background. */
export async function predictCases(
  models: OpenModel[],
  batches: AsyncIterable<Predicted>,
): Promise<{ cases: PredictedCase[]; warnings: Warning[] }> {
  const { rule, fieldFrom } = requireCases(models[0]);
  const poolings = models.map(poolingOf);
  const seen = await gather(batches, models);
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
  function pooled({ name, places }: CaseGroup): PredictedCase {
    const results = poolings.map((pooling, q) =>
      poolCase(
        places.map((place) => seen[place].probabilities[q]),
        pooling,
      ),
    );
    const answers = results.map(({ predicted }, q) => models[q].classes[predicted]);
    return { name, times: places.map((place) => times[place]), ...results[0], answers };
  }
  const message = `${lacked}. ${counted(loners, 'image does', 'images do')} not say, and each is a case of its own.`;
  return { cases: groups.map(pooled), warnings: loners > 0 ? [{ code: 'items-without-case', message }] : [] };
}
