import { Check } from 'lucide-react';
import type { ReactNode } from 'react';
import { useRequest } from '../backend/queries';
import { Button, Card, Swatch } from '../parts/controls';
import { askText } from '../parts/prompts';
import { attempt, notifyUndoable } from '../parts/Toasts';
import { ClassName } from '../workspace/ClassName';
import {
  classLook,
  groupLook,
  type ShownRun,
  showsClusters,
  sizeOfGroup,
  useWorkspace,
} from '../workspace/context';
import { Strip } from '../workspace/Picture';
import { showGroup } from '../workspace/view';

/** The groups that no label stands behind: clusters, possible new classes, or classes that have only their names. */
export function Groups({ run }: { run: ShownRun }): ReactNode {
  const workspace = useWorkspace();
  const { project, noun, groups, ask } = workspace;
  const found = run.predicts.flatMap((each, group) =>
    (each.classId === null ? !groups[group]?.isDeleted : run.unlabelledClasses?.includes(each.classId))
      ? { ...each, group }
      : [],
  );
  const { data: typical } = useRequest('runs.typical', found.length > 0 ? { run: run.run } : null, {
    steadyUntil: [run.run],
  });
  if (found.length === 0) return null;

  async function makeClass(group: number, initial: string): Promise<void> {
    const name = await askText({
      title: `Make a class of ${initial}`,
      label: 'Class name',
      action: 'Make class',
      initial,
      help: `Its unlabelled ${noun.many} get this label. An existing name adds them to that class.`,
    });
    if (!name) return;
    await ask('labels.fromGroup', { run: run.run, group, name });
    notifyUndoable(`Labelled ${initial} as “${name}”.`);
  }
  return (
    <Card
      title={
        showsClusters(run)
          ? 'Clusters'
          : run.unlabelledClasses?.length
            ? 'Sorted by their names alone'
            : 'Possible new classes'
      }
    >
      {found.map(({ name, group, classId }) => {
        const named = classLook(project, groups[group]?.namedAs ?? null);
        return (
          <div key={group} className="group">
            <span>
              <b className="row">
                <Swatch colour={groupLook(project, run, group).colour} />
                <ClassName name={named?.name ?? name} />
              </b>
              {(showsClusters(run) || !named) && <small>{noun.count(sizeOfGroup(workspace, group))}</small>}
            </span>
            <button
              type="button"
              aria-label={`Show ${named?.name ?? name}`}
              onClick={() => showGroup(run, group)}
            >
              <Strip ids={typical?.[group] ?? []} />
            </button>
            {classId !== null ? null : named ? (
              <small className="row named" title={`This was ${name}`}>
                <Check />
                Named
              </small>
            ) : (
              <Button
                disabled={!groups[group]?.unlabelled}
                onClick={() => attempt(() => makeClass(group, name))}
              >
                Make class
              </Button>
            )}
          </div>
        );
      })}
    </Card>
  );
}
