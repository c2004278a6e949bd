import type { WeakSpot } from '../../api/weak-spots';
import { bestBy, groupBy } from '../../model/numeric/arrays';
import { FEWEST_MISTAKES } from '../../model/review/weak-spots';
import type { TestedItem } from '../scores/fair-test';
import { judgedItems } from '../scores/judged-items';
import { classNames } from '../store/answers/classes';
import { readContents } from '../store/items/contents';
import { itemPaths } from '../store/items/items';
import type { Project } from '../store/project/project';
import type { JobContext } from '../workers/job';
import { withCollection } from './collection';

/** More would show smaller spots, but each image has to be described first. */
const MOST_SEARCHED = 20_000;

/** The worst first. */
export async function weakSpots(project: Project, job: JobContext, run: number): Promise<WeakSpot[]> {
  const { items, groups, isRight } = judgedItems(project, run);
  // Each half of a class needs some mistakes. Without them, the images need not be described.
  const wrongByClass = groupBy(
    items.filter((item) => !isRight(item)),
    ({ actual }) => actual,
  );
  if ([...wrongByClass.values()].every(({ length }) => length < 2 * FEWEST_MISTAKES)) return [];
  const byId = new Map(items.map((item) => [item.id, item]));
  // Copies of one picture would be found in one half and counted again in the other.
  const contents = readContents(project);
  for (const copies of contents.duplicates)
    for (const id of copies.filter((each) => byId.has(each)).slice(1)) byId.delete(id);
  const ids = contents.ids.filter((id) => byId.has(id)).slice(0, MOST_SEARCHED);
  const searched = Array.from(ids, (id) => byId.get(id) as TestedItem);
  const request = {
    actual: Int32Array.from(searched, ({ actual }) => actual),
    wrong: Uint8Array.from(searched, (item) => Number(!isRight(item))),
  };
  const found = await withCollection(project, job, ids, {}, (fitter) => fitter.call('weakSpots', request));
  const names = classNames(project);
  return found.map(({ members, tested, wrong, rest, chance }) => {
    const own = members.map((point) => searched[point]);
    const mistakes = groupBy(
      own.filter((item) => !isRight(item)),
      ({ group }) => groups[group].name,
    );
    const memberIds = own.map(({ id }) => id);
    return {
      class: names.get(own[0].actual) as string,
      tested,
      errors: wrong,
      rest: { tested: rest.tested, errors: rest.wrong },
      takenFor: bestBy([...mistakes], ([, those]) => those.length)[0],
      p: chance,
      ids: memberIds,
      paths: itemPaths(project, memberIds),
    };
  });
}
