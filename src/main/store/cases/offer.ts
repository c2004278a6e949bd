// Notices when a project's items come in cases: bursts from a camera, or a field that numbers patients.

import { type CaseOffer, type CaseRule, caseNoun, USUAL_GAP_SECONDS } from '../../../api/cases';
import type { Field } from '../../../api/fields';
import { backgroundOf } from '../answers/case-answers';
import { listClasses } from '../answers/classes';
import { listFields, someValues } from '../items/fields';
import { listGroupings, timesOf } from '../items/groupings';
import { allIds, itemCount } from '../items/items';
import { CASES_SETTING } from '../project/case-view';
import { derived } from '../project/derived';
import type { Project } from '../project/project';
import { IMAGE_FIELD } from '../sources/sources';
import { casesBy, readCases } from './cases';

export const BACKGROUND_IS_CHOSEN = 'background is chosen';

const SUBJECT =
  /patient|subject|participant|donor|specimen|(^|[^a-z])(case|visit|well|slide|sample|animal|study|mrn|pid)s?([^a-z]|id$|$)/i;
/** Such as P017 or 004512. */
const SERIAL_NUMBER = /^\D{0,12}\d{2,}$/;
const CAMERA = /cam|trap|station|site|deployment|location/i;
const NOTHING = /^(empty|blank|nothing|background|no[ _-]?animals?|false[ _-]?triggers?|ghost)$/i;

const FEWEST_CASES = 5;
/** A field whose name says nothing must have this many values before they are taken for serial numbers. */
const FEWEST_SERIAL_NUMBERS = 20;
/** Cases of fewer items than this, on average, are not worth a question. */
const FEWEST_ITEMS_A_CASE = 1.5;
/** Frames of a burst follow each other within this time. A person who takes photographs is slower. */
const BURST_SECONDS = 5;
/** Enough of the first items to tell whether they come in bursts. */
const ITEMS_TRIED = 2000;

function plainFields(project: Project): Field[] {
  const undated = listGroupings(project).flatMap(({ field, period }) => (period ? [] : field));
  return listFields(project).filter(({ name }) => undated.includes(name));
}

/** The field most likely to tell cameras apart. EXIF's `camera` names only a model, so the field with most values comes first. */
export function cameraField(project: Project): string | undefined {
  const fields = plainFields(project).filter(
    ({ name, items, values }) => name !== IMAGE_FIELD && values > 1 && items >= FEWEST_CASES * values,
  );
  const named = fields.filter(({ name }) => CAMERA.test(name)).sort((a, b) => b.values - a.values);
  return (named[0] ?? fields.find(({ items }) => items === itemCount(project)))?.name;
}

function subjectField(project: Project): string | undefined {
  const fields = plainFields(project).filter(
    ({ items, values }) =>
      values >= FEWEST_CASES && items >= FEWEST_ITEMS_A_CASE * values && 2 * items > itemCount(project),
  );
  const holdsSerialNumbers = ({ name, values }: Field): boolean =>
    values >= FEWEST_SERIAL_NUMBERS &&
    /id$|no$|number|code/i.test(name) &&
    someValues(project, name, FEWEST_SERIAL_NUMBERS).every(({ value }) => SERIAL_NUMBER.test(value));
  return (fields.find(({ name }) => SUBJECT.test(name)) ?? fields.find(holdsSerialNumbers))?.name;
}

function comeInBursts(project: Project): boolean {
  const ids = Array.from(allIds(project).subarray(0, ITEMS_TRIED));
  const times = timesOf(project, ids)
    .filter((time) => time !== null)
    .sort((a, b) => a - b);
  const gaps = times.slice(1).map((time, i) => time - times[i]);
  return (
    gaps.filter((gap) => gap <= BURST_SECONDS).length >= ids.length / 3 &&
    gaps.filter((gap) => gap > USUAL_GAP_SECONDS).length >= FEWEST_CASES - 1
  );
}

const likelyRule = derived(['pictures', 'paths', 'fields'], (project): CaseRule | null => {
  const field = subjectField(project);
  if (field) return { kind: 'field', field };
  return comeInBursts(project)
    ? { kind: 'events', seconds: USUAL_GAP_SECONDS, within: cameraField(project) }
    : null;
});

/** To a camera "none" is no animal, but of a patient it is the lowest grade, which every image shows. */
function likelyBackground(project: Project, rule: CaseRule): string | null {
  const isNothing = (name: string): boolean =>
    NOTHING.test(name) || (caseNoun(rule) !== 'case' && name.toLowerCase() === 'none');
  return listClasses(project).find(({ name }) => isNothing(name))?.name ?? null;
}

export function offerCases(project: Project): CaseOffer | null {
  const present = readCases(project);
  if (present) {
    const background = likelyBackground(project, present.rule);
    const isOpen =
      background !== null && backgroundOf(project) === null && !project.setting(BACKGROUND_IS_CHOSEN);
    return isOpen ? { rule: present.rule, background, cases: present.ids.length } : null;
  }
  const rule = project.setting(CASES_SETTING) === undefined ? likelyRule(project) : null;
  return (
    rule && { rule, background: likelyBackground(project, rule), cases: casesBy(project, rule).ids.length }
  );
}
