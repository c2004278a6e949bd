import type { ReactNode } from 'react';
import type { Sort } from '../../../api/items';
import type { ProjectSummary } from '../../../api/projects';
import { goodClassAmong, isInspection } from '../../../api/tasks/inspect/inspection';
import { call } from '../../backend/connection';
import { CasesField } from '../../cases/controls';
import { Headline } from '../../estimates/Headline';
import { Select } from '../../parts/controls';
import { Field } from '../../parts/Field';
import { NetworkSettings } from '../../pretrained/NetworkSettings';
import { useWorkspace } from '../../workspace/context';
import { changeSettings, chosenSettings } from '../../workspace/fit-choices';
import type { Fitting, TaskView } from '../../workspace/task-view';
import { showStrangest } from '../../workspace/view';
import { InspectionResults } from './InspectionResults';
import { Anomaly, HeatOverlay, NearestGoodPart } from './large-view';
import { suggestions } from './suggestions';
import { Threshold } from './Threshold';

const SORTS: [Sort, string][] = [
  ['least-typical', 'Strangest'],
  ['most-typical', 'Most usual'],
  ['least-confident', 'Nearest the threshold'],
  ['most-confident', 'Farthest from it'],
];

/** Makes the class if there is none. */
async function goodClassFor({ classes }: ProjectSummary): Promise<number> {
  // The window may not have heard yet of a class that the key before this one made.
  const known = classes.length > 0 ? classes : ((await call('app.state', {})).project?.classes ?? []);
  const found = goodClassAmong(known, chosenSettings.get().goodClass);
  const goodClass = found?.id ?? (await call('classes.add', { name: 'good' }));
  changeSettings({ goodClass });
  return goodClass;
}

function GoodClass({ fitting: { settings, change } }: { fitting: Fitting }): ReactNode {
  const { classes } = useWorkspace().project;
  if (classes.length < 2) return null;
  return (
    <Field name="Good class">
      <Select
        label="Good class"
        value={String(goodClassAmong(classes, settings.goodClass)?.id)}
        options={classes.map(({ id, name }) => [String(id), name])}
        onChange={(id) => change({ goodClass: Number(id) })}
      />
    </Field>
  );
}

function Settings({ fitting }: { fitting: Fitting }): ReactNode {
  return (
    <details className="settings">
      <summary>Settings</summary>
      <NetworkSettings fitting={fitting} />
      <CasesField />
    </details>
  );
}

export const inspect: TaskView = {
  label: 'Faults',
  verb: 'Find faults',
  needsImages: true,
  describesAhead: false,
  Controls: GoodClass,
  Settings,
  suggestions,
  showRun({ predicts }) {
    // Later fits keep to this class, even if the faults come to have more labels.
    changeSettings({ goodClass: predicts[0].classId ?? undefined });
    showStrangest();
  },
  Outcome: ({ run }) => <Headline run={run} compact />,
  Results: ({ run }) => isInspection(run) && <InspectionResults run={run} />,
  queues: ['spot-check', 'disagreements', 'disputed', 'duplicates'],
  ranking: { sorts: SORTS, Banner: ({ run }) => isInspection(run) && <Threshold run={run} /> },
  largeView: { Overlay: HeatOverlay, Beside: NearestGoodPart, Details: Anomaly },
  usualAnswer: { key: 'G', title: 'This is fine', classFor: goodClassFor },
};
