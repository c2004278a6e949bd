import { ChevronDown } from 'lucide-react';
import type { ReactNode } from 'react';
import type { ExportOption } from '../../api/exports';
import { taskOf } from '../../api/tasks';
import { useRequest } from '../backend/queries';
import { useCommand } from '../parts/commands';
import { Button } from '../parts/controls';
import { Menu, type MenuEntry } from '../parts/menus';
import { useWorkspace } from '../workspace/context';
import { exportAs, extensionOf } from './exporting';

export function ExportMenu(): ReactNode {
  const workspace = useWorkspace();
  const { run } = workspace;
  const { data: formats = [] } = useRequest('export.formats', {}, { steadyUntil: [] });
  useCommand('export', () => exportAs(workspace, workspace.byCase ? 'cases' : 'csv'));
  const has = {
    colleagues: workspace.project.hasColleagues,
    regions: workspace.project.regions !== null,
    cases: workspace.project.cases !== null,
    run: Boolean(run),
    scores: Boolean(run?.evaluation),
    patches: Boolean(run && taskOf(run).offers?.(run).includes('patches')),
    matrices: Boolean(run?.mixture && run.settings.recipe !== 'auto'),
    // The run of a saved model has not counted them.
    gaps: Boolean(run?.mixture && !workspace.project.hasImages && run.missingCells !== 0),
  };
  const hasModel = run !== undefined && run.origin !== 'table';
  const entryOf = (format: ExportOption): MenuEntry => ({
    label: format.title,
    hint: extensionOf(format)?.toUpperCase(),
    disabled: ['model', 'onnx'].includes(format.name)
      ? !hasModel
      : format.needs !== null && !has[format.needs],
    run: () => exportAs(workspace, format.name),
  });
  return (
    <Menu
      entries={[
        ...formats
          .filter(
            ({ needs }) =>
              needs === null ||
              ((needs === 'cases' || needs === 'regions' || needs === 'colleagues') && has[needs]),
          )
          .map(entryOf),
        ...(formats.length > 0 ? (['line'] as const) : []),
        ...formats
          .filter(
            ({ needs }) =>
              needs === 'run' ||
              needs === 'scores' ||
              ((needs === 'patches' || needs === 'matrices' || needs === 'gaps') && has[needs]),
          )
          .map(entryOf),
      ]}
    >
      <Button>
        Export
        <ChevronDown />
      </Button>
    </Menu>
  );
}
