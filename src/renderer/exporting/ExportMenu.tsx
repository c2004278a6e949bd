import { ChevronDown } from 'lucide-react';
import type { ReactNode } from 'react';
import type { ExportOption } from '../../api/exports';
import { taskOf } from '../../api/tasks';
import { useRequest } from '../backend/queries';
import { useCommand } from '../parts/commands';
import { Button } from '../parts/controls';
import { Menu, type MenuEntry } from '../parts/menus';
import { useWorkspace, type WorkspaceState } from '../workspace/context';
import { exportAs, extensionOf } from './exporting';

type Need = NonNullable<ExportOption['needs']>;

/** Programs read these, and few analysts want them. */
const FOLDED = ['json', 'matrices', 'embeddings', 'confusion', 'tested'];
const MODELS = ['model', 'onnx'];
/** Every job gets these in time, so they are shown greyed until then. Any other need hides its entry. */
const AWAITED: Need[] = ['run', 'scores'];

const needsMet = ({ project, run }: WorkspaceState): Record<Need, boolean> => ({
  colleagues: project.hasColleagues,
  regions: project.regions !== null,
  cases: project.cases !== null,
  run: Boolean(run),
  scores: Boolean(run?.evaluation),
  patches: Boolean(run && taskOf(run).offers?.(run).includes('patches')),
  matrices: Boolean(run?.mixture && run.settings.recipe !== 'auto'),
  // The run of a saved model has not counted them.
  gaps: Boolean(run?.mixture && !project.hasImages && run.missingCells !== 0),
});

export function ExportMenu(): ReactNode {
  const workspace = useWorkspace();
  const { data: formats = [] } = useRequest('export.formats', {}, { steadyUntil: [] });
  useCommand('export', () => exportAs(workspace, workspace.byCase ? 'cases' : 'csv'));
  const has = needsMet(workspace);
  const isReady = ({ name, needs }: ExportOption): boolean =>
    (needs === null || has[needs]) && !(MODELS.includes(name) && workspace.run?.origin === 'table');
  const entriesWhere = (isWanted: (name: string) => boolean): MenuEntry[] =>
    formats
      .filter(
        ({ name, needs }) => isWanted(name) && (needs === null || has[needs] || AWAITED.includes(needs)),
      )
      .map((format) => ({
        label: format.title,
        hint: extensionOf(format)?.toUpperCase(),
        disabled: !isReady(format),
        run: () => exportAs(workspace, format.name),
      }));
  return (
    <Menu
      entries={[
        ...entriesWhere((name) => !FOLDED.includes(name) && !MODELS.includes(name)),
        'line',
        ...entriesWhere((name) => MODELS.includes(name)),
        'line',
        { label: 'More', entries: entriesWhere((name) => FOLDED.includes(name)) },
      ]}
    >
      <Button>
        Export
        <ChevronDown />
      </Button>
    </Menu>
  );
}
