// What the marks on shapes mean: scores, crowds and groups. Tools use them differently, so the whole set decides.
import { counted } from '../../../../api/wording';
import { groupBy, median } from '../../../../model/numeric/arrays';
import { areaWithin } from '../../../../model/regions/outlines';
import type { Sheet } from '../../../reading/annotations/files';
import {
  A_CROWD,
  type Annotation,
  type DrawnShape,
  isShape,
  TO_IGNORE,
} from '../../../reading/annotations/format';
import type { Assumptions } from '../../../reading/assumptions';

/** A crowd is at least this many times as large as the usual object. */
const CROWD_SIZE = 4;
const IGNORED_CLASS = /^_{1,2}(ignore|background)_{1,2}$/i;

function skipsCrowds(shapes: DrawnShape[], assumptions: Assumptions): boolean {
  const marked = shapes.filter(({ mayBeCrowd }) => mayBeCrowd);
  if (marked.length === 0) return false;
  const usualArea = (some: DrawnShape[]): number => median(some.map(({ outline }) => areaWithin(outline)));
  const others = shapes.filter(({ mayBeCrowd }) => !mayBeCrowd);
  const areCrowds = others.length > marked.length && usualArea(marked) > CROWD_SIZE * usualArea(others);
  const options: [string, string][] = [
    ['read', 'read each as one object'],
    ['skip', 'leave them out'],
  ];
  const reason = `${counted(marked.length, 'shape is', 'shapes are')} marked as a crowd, as some tools mark anything that was painted.`;
  return assumptions.decide('crowds', reason, areCrowds ? options.reverse() : options) === 'skip';
}

/** Returns whether a shape's class is to be passed over. Some tools give a score of 1 to all that people drew. */
function machineTest(shapes: DrawnShape[], assumptions: Assumptions): (shape: DrawnShape) => boolean {
  const hasScore = ({ score }: DrawnShape): boolean => Number.isFinite(score);
  const scoresTell = shapes.some((shape) => hasScore(shape) && shape.score !== 1);
  const isMachines = (shape: DrawnShape): boolean =>
    Boolean(shape.isMachines) || (scoresTell && hasScore(shape));
  const count = shapes.filter((shape) => shape.className && isMachines(shape)).length;
  if (count === 0) return isMachines;
  const reason = `A score or a mark shows that a machine gave the class of ${counted(count, 'shape')}.`;
  const options = { skip: 'make no labels of those classes', read: 'take those classes as labels' };
  return assumptions.decide('machine-classes', reason, options) === 'skip' ? isMachines : () => false;
}

function joinsGroups(sheets: Sheet[], assumptions: Assumptions): boolean {
  const groups = sheets
    .flatMap(({ annotations }) => [...groupBy(annotations.filter(isShape), ({ group }) => group)])
    .filter(([group, parts]) => group !== undefined && parts.length > 1);
  if (groups.length === 0) return true;
  const reason = `${counted(groups.length, 'group has', 'groups have')} more than one shape.`;
  const options = { join: 'join the parts of each into one object', apart: 'take each shape as an object' };
  return assumptions.decide('groups', reason, options) === 'join';
}

/** Returns the way to an annotation whose class is a person's, and whose group is to be joined. */
export function readMarks(sheets: Sheet[], assumptions: Assumptions): (annotation: Annotation) => Annotation {
  const shapes = sheets.flatMap(({ annotations }) => annotations.filter(isShape));
  const skipsCrowd = skipsCrowds(shapes, assumptions);
  const isMachines = machineTest(shapes, assumptions);
  const joins = joinsGroups(sheets, assumptions);
  return (annotation) => {
    if (!isShape(annotation)) return annotation;
    if (annotation.mayBeCrowd && skipsCrowd) return A_CROWD;
    if (IGNORED_CLASS.test(annotation.className ?? '')) return TO_IGNORE;
    return {
      ...annotation,
      className: isMachines(annotation) || annotation.hasSeveralClasses ? undefined : annotation.className,
      group: joins ? annotation.group : undefined,
    };
  };
}
