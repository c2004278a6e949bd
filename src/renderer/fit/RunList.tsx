import { type ReactNode, useState } from 'react';
import type { RunListing } from '../../api/runs';
import { taskOf } from '../../api/tasks';
import { FAMILY_TITLES } from '../../model/mixture/families/titles';
import { RunFigure } from '../estimates/Headline';
import { Button } from '../parts/controls';
import { EntryWithMenu } from '../parts/EntryWithMenu';
import { askText, confirm } from '../parts/prompts';
import { send } from '../parts/Toasts';
import { useWorkspace } from '../workspace/context';

/** Each listed run's figure is worked out again at every edit, so older ones wait to be asked for. */
const LISTED = 5;

export function runTitle(listing: RunListing): string {
  const { name, family, recipe } = listing;
  const parts = [
    family && family !== 'skew-t' && FAMILY_TITLES[family],
    taskOf(listing).title(listing),
    recipe !== 'auto' && recipe,
  ];
  return name || parts.filter(Boolean).join(' · ');
}

async function rename({ run, name: initial }: RunListing): Promise<void> {
  const name = await askText({ title: `Name run ${run}`, label: 'Name', action: 'Save', initial });
  if (name) send('runs.rename', { run, name });
}

async function remove({ run }: RunListing): Promise<void> {
  if (
    await confirm(`Delete run ${run}?`, 'Its model and predictions go for good. Your labels stay.', 'Delete')
  )
    send('runs.delete', { run });
}

export function RunList(): ReactNode {
  const { project, run: shown, chooseRun } = useWorkspace();
  const [showsAll, setShowsAll] = useState(false);
  if (project.runs.length === 0) return null;
  return (
    <section className="runs">
      <h2 className="heading">Runs</h2>
      <ul>
        {project.runs.slice(0, showsAll ? undefined : LISTED).map((each) => (
          <EntryWithMenu
            key={each.run}
            title={runTitle(each)}
            aria-current={each.run === shown?.run}
            onClick={() => chooseRun(each.run)}
            menuLabel={`Edit run ${each.run}`}
            menu={[
              { label: 'Name…', run: () => rename(each) },
              { label: 'Delete…', run: () => remove(each) },
            ]}
          >
            <small>#{each.run}</small>
            <span className="grow truncate">{runTitle(each)}</span>
            {taskOf(each).predictsClasses && <RunFigure run={each.run} />}
          </EntryWithMenu>
        ))}
      </ul>
      {project.runs.length > LISTED && (
        <Button className="plain small quiet" onClick={() => setShowsAll(!showsAll)}>
          {showsAll ? 'Show fewer' : `Show all ${project.runs.length}`}
        </Button>
      )}
    </section>
  );
}
