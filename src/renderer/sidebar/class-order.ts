// Puts the classes in order: by dragging, from the menu, or with Alt and an arrow key.

import { type ComponentProps, type DragEvent, useState } from 'react';
import { orderOf } from '../../api/grades';
import type { ClassInfo, ProjectSummary } from '../../api/projects';
import { clamp } from '../../model/numeric/arrays';
import { call } from '../backend/connection';
import type { MenuEntries } from '../parts/menus';
import { attempt, notifyUndoable } from '../parts/Toasts';

const DRAGGED_TYPE = 'application/x-skewmix-class';
const STEPS: Record<string, number> = { ArrowUp: -1, ArrowDown: 1 };

/** The first order takes in every class. */
function namesToOrder(classes: ClassInfo[]): string[] {
  const order = orderOf(classes);
  return order.length > 0 ? order : classes.map(({ name }) => name);
}

function setOrder(classes: ClassInfo[], names: string[]): void {
  void attempt(async () => {
    await call('classes.order', { names });
    if (orderOf(classes).length === 0)
      notifyUndoable(`The classes are now grades, from “${names[0]}” to “${names.at(-1)}”, the worst.`);
  });
}

function moveTo(classes: ClassInfo[], name: string, place: number): void {
  const before = namesToOrder(classes);
  const names = before.filter((each) => each !== name);
  const within = clamp(place, 0, names.length);
  if (before[within] === name) return;
  names.splice(within, 0, name);
  setOrder(classes, names);
}

const canOrder = ({ classes, question }: ProjectSummary): boolean => classes.length > 1 && !question.isTag;

export function orderEntries(project: ProjectSummary, { name, grade }: ClassInfo): MenuEntries {
  const { classes } = project;
  const order = orderOf(classes);
  if (!canOrder(project)) return [];
  if (order.length === 0)
    return [{ label: 'Order as grades', run: () => setOrder(classes, namesToOrder(classes)) }];
  const remove = { label: 'Remove the order', run: () => setOrder(classes, []) };
  if (grade === null)
    return [{ label: 'Make it a grade', run: () => moveTo(classes, name, order.length) }, remove];
  const others = order.filter((each) => each !== name);
  return [
    { label: 'Move up', hint: 'Alt+↑', disabled: grade === 0, run: () => moveTo(classes, name, grade - 1) },
    {
      label: 'Move down',
      hint: 'Alt+↓',
      disabled: grade === others.length,
      run: () => moveTo(classes, name, grade + 1),
    },
    { label: 'Leave out of the order', disabled: others.length < 2, run: () => setOrder(classes, others) },
    remove,
  ];
}

export type OrderingProps = ComponentProps<'button'> & { 'data-drop'?: 'above' | 'below' };

/** Returns what makes the row at a place in the list movable. */
export function useOrdering(project: ProjectSummary): (place: number) => OrderingProps {
  const { classes } = project;
  const [dragged, setDragged] = useState<number>();
  /** The row before which the dragged one would land. */
  const [gap, setGap] = useState<number>();
  const grades = namesToOrder(classes).length;

  function gapAt(place: number, { currentTarget, clientY }: DragEvent): number {
    const { top, height } = currentTarget.getBoundingClientRect();
    return Math.min(grades, clientY > top + height / 2 ? place + 1 : place);
  }
  function propsOf(place: number): OrderingProps {
    const hover = (event: DragEvent): void => {
      if (dragged === undefined) return;
      event.preventDefault();
      setGap(gapAt(place, event));
    };
    const isBelow = gap === grades && place === grades - 1;
    return {
      draggable: true,
      'data-drop': isBelow ? 'below' : gap === place && place < grades ? 'above' : undefined,
      onDragStart({ dataTransfer }) {
        dataTransfer.setData(DRAGGED_TYPE, classes[place].name);
        dataTransfer.effectAllowed = 'move';
        setDragged(place);
      },
      onDragEnter: hover,
      onDragOver: hover,
      onDrop(event) {
        if (dragged === undefined) return;
        event.preventDefault();
        const before = gapAt(place, event);
        moveTo(classes, event.dataTransfer.getData(DRAGGED_TYPE), before > dragged ? before - 1 : before);
      },
      onDragEnd() {
        setDragged(undefined);
        setGap(undefined);
      },
      onKeyDown(event) {
        const step = STEPS[event.key];
        if (!event.altKey || !step) return;
        event.preventDefault();
        moveTo(classes, classes[place].name, place + step);
      },
    };
  }
  return canOrder(project) ? propsOf : () => ({});
}
