// Which items make each case. Only the rule is stored, so new items join their cases by themselves.

import { type CaseRule, VIDEO_FIELD } from '../../../api/cases';
import { groupCases } from '../../formats/case-groups';
import { fieldNames, fieldValues, someValues } from '../items/fields';
import { timesOf } from '../items/groupings';
import { allIds, itemPaths } from '../items/items';
import { CASES_SETTING, type Cases } from '../project/case-view';
import { derived } from '../project/derived';
import type { Project } from '../project/project';

/** A field of the user's own may also be called "video". */
function hasFrames(project: Project): boolean {
  const [first] = someValues(project, VIDEO_FIELD, 1);
  return first !== undefined && itemPaths(project, [first.item])[0].startsWith(`${first.value}#t=`);
}

export const fieldOfRule = (rule: CaseRule): string | undefined =>
  rule.kind === 'field' ? rule.field : rule.within;

/** Videos are cases until the user says otherwise. A rule lapses while its field is deleted. */
export function readCaseRule({ byItem: project }: Project): CaseRule | null {
  const chosen = project.setting<CaseRule | null>(CASES_SETTING);
  if (chosen === undefined) return hasFrames(project) ? { kind: 'field', field: VIDEO_FIELD } : null;
  const field = chosen && fieldOfRule(chosen);
  return !field || fieldNames(project).includes(field) ? chosen : null;
}

function makeCases(project: Project, rule: CaseRule): Cases {
  const items = Array.from(allIds(project));
  const field = fieldOfRule(rule);
  const { groups, loners } = groupCases(rule, {
    values: field === undefined ? undefined : fieldValues(project, field, items),
    times: rule.kind === 'events' ? timesOf(project, items) : [],
    pathsAt: (places) =>
      itemPaths(
        project,
        places.map((place) => items[place]),
      ),
  });
  const members = groups.map(({ places }) => places.map((place) => items[place]));
  const places = new Int32Array((items.at(-1) ?? 0) + 1).fill(-1);
  for (const [place, own] of members.entries()) for (const id of own) places[id] = place;
  return {
    rule,
    ids: Int32Array.from(members, ([first]) => first),
    names: groups.map(({ name }) => name),
    members,
    loners,
    placeOf: (item) => places[item] ?? -1,
  };
}

/** The project's own rule, and one that is being tried. */
const keptCases = derived(
  ['pictures', 'paths', 'fields'],
  (project, rule: string) => makeCases(project, JSON.parse(rule)),
  2,
);

export const casesBy = (project: Project, rule: CaseRule): Cases =>
  keptCases(project.byItem, JSON.stringify(rule));

/** Null where the project has none. */
export function readCases(project: Project): Cases | null {
  const rule = readCaseRule(project);
  return rule && casesBy(project, rule);
}
