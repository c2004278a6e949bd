// The one case of joining by position: a vector with a label for each item of one stack.
import { basename } from 'node:path';
import { number } from '../../../api/wording';
import type { LocatedItem } from '../../formats/known-items';
import { labelsOf, sameSet } from '../../reading/readers/label-array';
import type { NumericArray } from '../../reading/readers/numeric-array';
import { pagesOfStack, stacksOfLength } from '../../store/items/located-items';
import type { Project } from '../../store/project/project';

/** Each item of the one stack that the vector fits, with its label. Failures are clauses. */
export function joinVector(
  project: Project,
  vector: NumericArray,
  tableName: string,
): { item: LocatedItem; label: string }[] {
  const labels = labelsOf(vector);
  const sameLength = stacksOfLength(project, labels.length);
  const fitting =
    sameLength.length > 1
      ? sameLength.filter(({ path }) => sameSet(basename(path).replace(/#0$/, ''), tableName))
      : sameLength;
  if (fitting.length !== 1) {
    throw new Error(
      `it holds ${number(labels.length)} labels, and ${sameLength.length > 1 ? 'several stacks here have that length; use a table of paths' : 'no stack here has that many items'}`,
    );
  }
  return pagesOfStack(project, fitting[0].id).map((item) => ({ item, label: labels[item.page] }));
}
