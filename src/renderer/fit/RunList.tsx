import { Ellipsis } from 'lucide-react';
import type { ReactNode } from 'react';
import type { RunListing } from '../../api/runs';
import { counted, percent } from '../../api/wording';
import { FAMILY_TITLES } from '../../model/mixture/families/titles';
import { IconButton, Menu } from '../parts/controls';
import { askText, confirm } from '../parts/prompts';
import { send } from '../parts/Toasts';
import { useWorkspace } from '../workspace/context';

export const runTitle = ({ name, family, recipe, cluster, groups, labelled }: RunListing): string =>
  name ||
  [
    family === 'skew-t' ? '' : FAMILY_TITLES[family],
    cluster ? counted(groups, 'cluster') : counted(labelled, 'label'),
    recipe === 'auto' ? '' : recipe,
  ]
    .filter(Boolean)
    .join(' · ');

async function rename({ run, name: initial }: RunListing): Promise<void> {
  const name = await askText({ title: `Name run ${run}`, label: 'Name', action: 'Save', initial });
  if (name) send('runs.rename', { run, name });
}

async function remove({ run }: RunListing): Promise<void> {
  if (await confirm(`Delete run ${run}?`, 'Its model and predictions go for good. Your labels stay.', 'Delete'))
    send('runs.delete', { run });
}

export function RunList(): ReactNode {
  const { project, run: shown, chooseRun } = useWorkspace();
  if (project.runs.length === 0) return null;
  return (
    <section className="runs">
      <h2 className="heading">Runs</h2>
      <ul>
        {project.runs.map((each) => (
          <li key={each.run} className="with-menu">
            <button
              type="button"
              className="entry"
              title={runTitle(each)}
              aria-current={each.run === shown?.run}
              onClick={() => chooseRun(each.run)}
            >
              <small>#{each.run}</small>
              <span className="grow truncate">{runTitle(each)}</span>
              {each.evaluation && (each.cluster ? `ARI ${each.evaluation.ari.toFixed(2)}` : percent(each.evaluation.accuracy, 0))}
            </button>
            <Menu
              entries={[
                { label: 'Name…', run: () => rename(each) },
                { label: 'Delete…', run: () => remove(each) },
              ]}
            >
              <IconButton label={`Edit run ${each.run}`} icon={Ellipsis} />
            </Menu>
          </li>
        ))}
      </ul>
    </section>
  );
}
