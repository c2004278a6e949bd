import { expect, test, vi } from 'vitest';
import {
  changeSettings,
  chooseTask,
  chosenSettings,
  turnToQuestion,
} from '../../../src/renderer/workspace/fit-choices';

vi.mock('../../../src/renderer/backend/connection', () => ({ call: async () => ({}) }));

test('each question keeps its task, and they share the other settings', () => {
  chooseTask('inspect');
  changeSettings({ goodClass: 7, quick: true });
  turnToQuestion(2, 1);
  expect(chosenSettings.get()).toEqual({ quick: true });

  chooseTask('cluster');
  changeSettings({ groups: [3, 3] });
  turnToQuestion(1, 1);
  expect(chosenSettings.get()).toEqual({ task: 'inspect', goodClass: 7, quick: true });
  turnToQuestion(2, 1);
  expect(chosenSettings.get()).toEqual({ task: 'cluster', groups: [3, 3], quick: true });
});
