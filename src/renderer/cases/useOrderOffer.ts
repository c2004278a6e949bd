// Nothing else shows that classes can be dragged into order, so the card offers it where their names suggest one.
import { likelyOrder, orderOf, orderText } from '../../api/grades';
import { call } from '../backend/connection';
import { preference, usePreference } from '../backend/preferences';
import { attempt } from '../parts/Toasts';
import { useWorkspace } from '../workspace/context';
import type { Suggestion } from '../workspace/task-view';

/** The questions for which the user has said yes or no. */
const orderAnswered = preference<number[]>('project', 'orderAnswered', []);

export function useOrderOffer(): Suggestion | null {
  const { classes, question } = useWorkspace().project;
  const [answered, setAnswered] = usePreference(orderAnswered);
  const names = likelyOrder(classes.map(({ name }) => name));
  if (!names || orderOf(classes).length > 0 || answered.includes(question.id)) return null;
  const settle = (): void => setAnswered([...answered, question.id]);
  return {
    move: 'order',
    title: 'Are these grades?',
    detail: `With the order ${orderText(names)}, a near miss counts for less than a far one. You can also drag the classes into order.`,
    button: 'Use this order',
    act: () => attempt(() => call('classes.order', { names }).then(settle)),
    skip: 'No',
    onSkip: settle,
  };
}
