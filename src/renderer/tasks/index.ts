import type { TaskName } from '../../api/tasks';
import type { TaskView } from '../workspace/task-view';
import { classify } from './classify';
import { cluster } from './cluster';
import { inspect } from './inspect';

export const TASK_VIEWS: Record<TaskName, TaskView> = {
  classify,
  cluster,
  inspect,
};
