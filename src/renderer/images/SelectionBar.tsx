import type { ReactNode } from 'react';
import { number } from '../../api/wording';
import { Button } from '../parts/controls';
import { useWorkspace } from '../workspace/context';
import type { Action } from './actions';

export const ActionButtons = ({ actions }: { actions: Action[] }): ReactNode =>
  actions.map(({ key, title, run }) => (
    <Button key={key} className="small plain" onClick={run}>
      <kbd>{key}</kbd>
      {title}
    </Button>
  ));

export function SelectionBar({ selected, actions }: { selected: number; actions: Action[] }): ReactNode {
  const { project } = useWorkspace();
  const hint =
    project.classes.length === 0
      ? 'Select images and press L to name their class'
      : selected > 0
        ? 'Press a class’s number to label'
        : 'Click, drag or use the arrow keys to select · Space for a large view';
  return (
    <div className="selection-bar">
      {selected > 0 && <b>{number(selected)} selected</b>}
      <span className="quiet truncate grow">{hint}</span>
      {selected > 0 && <ActionButtons actions={actions} />}
    </div>
  );
}
