// A unit as its table has it now.
import { groupBy } from '../../model/numeric/arrays';
import type { WorkingCopy } from '../formats/working-copy';
import { readByNames } from '../reading/tables/matrices/by-names';
import { copyOf } from '../reading/tables/matrices/names';
import type { Project } from '../store/project/project';
import { type Origin, readingRules } from '../store/sources/sources';

/** A unit that can no longer be read is left out. */
export async function readUnitsAgain(project: Project, origins: Origin[]): Promise<Map<Origin, WorkingCopy>> {
  const { sides, table } = readingRules(project);
  const copies = new Map<Origin, WorkingCopy>();
  if (!sides) return copies;
  for (const [file, wanted] of groupBy(origins, ({ file }) => file)) {
    const { units } = await readByNames(file, sides, table).catch(() => ({ units: [] }));
    const byName = new Map(units.map(({ name, values }) => [name, values]));
    for (const origin of wanted) {
      const values = byName.get(origin.entry);
      if (values) copies.set(origin, copyOf(values, sides));
    }
  }
  return copies;
}
