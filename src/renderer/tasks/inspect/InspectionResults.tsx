import type { ReactNode } from 'react';
import type { CurrentRun } from '../../../api/runs';
import {
  caughtText,
  type InspectionFindings,
  type InspectionPart,
  promiseText,
  UNUSUAL,
} from '../../../api/tasks/inspect/inspection';
import { call } from '../../backend/connection';
import { useRequest } from '../../backend/queries';
import { Headline } from '../../estimates/Headline';
import { runCommand } from '../../parts/commands';
import { Button, Card } from '../../parts/controls';
import { attempt, notifyUndoable } from '../../parts/Toasts';
import { Confusion } from '../../results/Confusion';
import { Advice } from '../../results/parts';
import { useWorkspace } from '../../workspace/context';
import { chooseTask } from '../../workspace/fit-choices';
import { Picture } from '../../workspace/Picture';
import { showItems, showStrangest } from '../../workspace/view';
import { Warnings } from '../../workspace/Warnings';
import './inspection.css';

/** With fewer labels of a kind, a classifier has nothing to be tested on. */
const LABELS_OF_A_KIND = 3;

async function takeOut(id: number): Promise<void> {
  await call('labels.set', { ids: [id], classId: null });
  notifyUndoable('It no longer counts as good.');
}

export function InspectionResults({
  run,
}: {
  run: CurrentRun & InspectionPart & InspectionFindings;
}): ReactNode {
  const { inspection } = run;
  const { project } = useWorkspace();
  const strangest =
    useRequest('inspection.spread', { run: run.run }, { keep: true }).data?.strangestGood ?? [];
  const kinds = project.classes.filter(
    ({ id, name, labelled }) =>
      id !== run.predicts[0].classId && name !== UNUSUAL && labelled >= LABELS_OF_A_KIND,
  );
  return (
    <>
      <Headline run={run} />
      <Warnings warnings={run.warnings} />
      <Confusion run={run} />
      <Advice run={run} />
      <Card title="Alarms" tools={<Button onClick={showStrangest}>Show the strangest</Button>}>
        <p>{promiseText(inspection)}</p>
        <p>
          {run.faultsCaught
            ? caughtText(run.faultsCaught)
            : 'Label some faults, and this will say what share of them it catches.'}
        </p>
        {kinds.length > 0 && (
          <div className="row">
            <span className="quiet grow">
              Your labelled faults could teach Skewmix to tell their kinds apart. It would then miss a new
              kind.
            </span>
            <Button
              onClick={() => {
                chooseTask('classify');
                runCommand('classify');
              }}
            >
              Classify by kind
            </Button>
          </div>
        )}
      </Card>
      {strangest.length > 0 && (
        <Card title="The good parts that set the threshold">
          <p className="quiet">
            These are the strangest of your good parts. One that is not really good hides faults, so take it
            out.
          </p>
          <ul className="threshold-setters">
            {strangest.map(({ id, anomaly }) => (
              <li key={id}>
                <button
                  type="button"
                  aria-label="Look at it"
                  onClick={() =>
                    showItems(
                      { kind: 'chosen', ids: strangest.map((each) => each.id) },
                      'The strangest good parts',
                      'least-typical',
                    )
                  }
                >
                  <Picture id={id} />
                </button>
                <small>
                  {anomaly.toPrecision(3)}
                  {anomaly === inspection.threshold && ' · sets it'}
                </small>
                <Button className="small" onClick={() => attempt(() => takeOut(id))}>
                  Take out
                </Button>
              </li>
            ))}
          </ul>
        </Card>
      )}
    </>
  );
}
