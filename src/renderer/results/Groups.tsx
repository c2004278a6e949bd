import type { ReactNode } from 'react';
import type { CurrentRun } from '../../api/runs';
import { counted } from '../../api/wording';
import { call } from '../backend/connection';
import { useRequest } from '../backend/queries';
import { Button, Card, Swatch } from '../parts/controls';
import { askText } from '../parts/prompts';
import { attempt, notify } from '../parts/Toasts';
import { groupLook, useWorkspace } from '../workspace/context';
import { Strip } from '../workspace/Picture';

/** The groups that belong to no class: clusters, or possible new classes. */
export function Groups({ run }: { run: CurrentRun }): ReactNode {
  const { project, show } = useWorkspace();
  const found = run.predicts.flatMap((each, group) => (each.classId === null ? { ...each, group } : []));
  const { data: typical } = useRequest('runs.typical', found.length > 0 ? { run: run.run } : null, { steadyUntil: [run.run] });
  if (found.length === 0) return null;

  async function makeClass(group: number, initial: string): Promise<void> {
    const name = await askText({
      title: `Make a class of ${initial}`,
      label: 'Class name',
      action: 'Make class',
      initial,
      help: 'Its unlabelled items get this label. An existing name adds them to that class.',
    });
    if (!name) return;
    await call('labels.fromGroup', { run: run.run, group, name });
    notify(`Labelled ${initial} as “${name}”.`);
  }
  return (
    <Card title={run.settings.cluster ? 'Clusters' : 'Possible new classes'}>
      {found.map(({ name, size, group }) => (
        <div key={group} className="group">
          <span>
            <b className="row">
              <Swatch colour={groupLook(project, run, group).colour} />
              {name}
            </b>
            <small>{counted(size, 'item')}</small>
          </span>
          <button type="button" aria-label={`Show ${name}`} onClick={() => show({ kind: 'predicted', group }, name)}>
            <Strip ids={typical?.[group] ?? []} />
          </button>
          <Button disabled={size === 0} onClick={() => attempt(() => makeClass(group, name))}>
            Make class
          </Button>
        </div>
      ))}
    </Card>
  );
}
