import type { ReactNode } from 'react';
import { number } from '../../api/wording';
import { Button } from '../parts/controls';
import { useWorkspace, type WorkspaceState } from '../workspace/context';
import { type Action, asksOfOneTag } from './actions';

export const ActionButtons = ({ actions }: { actions: Action[] }): ReactNode =>
  actions.map(({ key, title, run }) => (
    <Button key={key} className="small plain" onClick={run}>
      <kbd>{key}</kbd>
      {title}
    </Button>
  ));

function hintFor({ project, noun, task, view }: WorkspaceState, selected: number): string {
  const { classes, question } = project;
  if (classes.length === 0 && task.usualAnswer)
    return `Select ${noun.many} and press ${task.usualAnswer.key} for “${task.usualAnswer.title}”`;
  if (classes.length === 0) return `Select ${noun.many} and press L to name their class`;
  if (selected === 0) return 'Click, drag or use the arrow keys to select · Space for a large view';
  if (!question.isTag) return 'Press a class’s number to label';
  if (!asksOfOneTag(view)) return 'Press a tag’s number to turn it on or off';
  return `“${question.name}”? Press ${classes.map(({ name }, i) => `${i + 1} for ${name}`).join(' or ')}`;
}

export function SelectionBar({ selected, actions }: { selected: number; actions: Action[] }): ReactNode {
  const workspace = useWorkspace();
  // In a narrow window the buttons leave room for only a scrap of it. Nothing else says what a tag's keys do.
  const givesWay = selected > 0 && !workspace.project.question.isTag;
  return (
    <div className="selection-bar">
      {selected > 0 && <b>{number(selected)} selected</b>}
      <span className={givesWay ? 'quiet truncate wide-only' : 'quiet truncate'}>
        {hintFor(workspace, selected)}
      </span>
      {selected > 0 && <ActionButtons actions={actions} />}
    </div>
  );
}
