import { ChevronDown, House, Keyboard, Moon, Redo2, Sun, Undo2 } from 'lucide-react';
import type { ReactNode } from 'react';
import { toggleTheme, useTheme } from '../parts/appearance';
import { runCommand, useCommand } from '../parts/commands';
import { Button, IconButton, Menu, Segmented } from '../parts/controls';
import { useWorkspace } from './context';
import { applyModel, exportAs } from './exporting';
import { type Screen, showScreen } from './view';
import { showWithhold } from './WithholdDialog';

const TABS: [Screen, string][] = [
  ['images', 'Images'],
  ['results', 'Results'],
  ['model', 'Model'],
  ['map', 'Map'],
];

export function TopBar(): ReactNode {
  const workspace = useWorkspace();
  const { project, run } = workspace;
  const theme = useTheme();
  useCommand('export', () => exportAs(workspace, 'csv'));
  return (
    <header className="top-bar">
      <div className="row">
        <IconButton label="Close the project" icon={House} onClick={() => runCommand('close-project')} />
        <h1 className="truncate" title={project.file}>
          {project.name}
        </h1>
        <IconButton
          label={`Undo ${project.undo ?? ''}`.trim()}
          icon={Undo2}
          disabled={!project.undo}
          onClick={() => runCommand('undo')}
        />
        <IconButton
          label={`Redo ${project.redo ?? ''}`.trim()}
          icon={Redo2}
          disabled={!project.redo}
          onClick={() => runCommand('redo')}
        />
      </div>
      <Segmented label="Screen" value={workspace.view.screen} options={TABS} onChange={showScreen} />
      <div className="row">
        <IconButton label="Keyboard shortcuts" icon={Keyboard} onClick={() => runCommand('shortcuts')} />
        <IconButton
          label={theme === 'dark' ? 'Light theme' : 'Dark theme'}
          icon={theme === 'dark' ? Sun : Moon}
          onClick={toggleTheme}
        />
        <Menu
          entries={[
            { label: 'Import a folder…', run: () => runCommand('import-folder') },
            { label: 'Import files…', run: () => runCommand('import-files') },
            'line',
            { label: 'Read labels from a table…', run: () => runCommand('read-labels') },
            {
              label: 'Withhold a test set…',
              disabled: project.counts.labelled === 0,
              run: () => showWithhold(project.counts.labelled),
            },
          ]}
        >
          <Button>
            Data
            <ChevronDown />
          </Button>
        </Menu>
        <Menu
          entries={[
            { label: 'Labels and predictions', hint: 'CSV', run: () => exportAs(workspace, 'csv') },
            { label: 'Predictions and scores', hint: 'JSON', run: () => exportAs(workspace, 'json') },
            { label: 'Images, a folder per class', run: () => exportAs(workspace, 'folders') },
            { label: 'Matrices', hint: '.npy', run: () => exportAs(workspace, 'matrices') },
            'line',
            { label: 'Report', hint: 'HTML', disabled: !run, run: () => exportAs(workspace, 'report') },
            { label: 'Model', hint: 'JSON', disabled: !run, run: () => exportAs(workspace, 'model') },
            { label: 'Apply the model to new images…', disabled: !run, run: () => applyModel(workspace) },
          ]}
        >
          <Button>
            Export
            <ChevronDown />
          </Button>
        </Menu>
      </div>
    </header>
  );
}
