import { ChevronDown, House, Keyboard, Moon, Redo2, Sun, Undo2 } from 'lucide-react';
import type { ReactNode } from 'react';
import { SCREENS, type Screen, screenTitle } from '../../api/events';
import { hasReadingChoices } from '../../api/imports';
import { capitalised } from '../../api/nouns';
import { useIsBusy, useRequest } from '../backend/queries';
import { showCasesDialog } from '../cases/CasesDialog';
import { showApplyModel } from '../exporting/ApplyModelDialog';
import { ExportMenu } from '../exporting/ExportMenu';
import { showFieldsDialog } from '../fields/FieldsDialog';
import { projectEntries } from '../home/project-actions';
import { askAndCut, makeWhole } from '../importing/CutDialog';
import { changeRangeAndBands, chooseAndJudge, chooseAndMerge } from '../importing/flows';
import { watches } from '../importing/Watching';
import { toggleTheme, useTheme } from '../parts/appearance';
import { runCommand, useCommand } from '../parts/commands';
import { Button, IconButton, Segmented } from '../parts/controls';
import { Menu } from '../parts/menus';
import { attempt } from '../parts/Toasts';
import { addQuestion } from '../sidebar/Questions';
import { useWorkspace } from '../workspace/context';
import { showScreen } from '../workspace/view';
import { showWithhold } from './WithholdDialog';

export function TopBar(): ReactNode {
  const { project, noun, run, view } = useWorkspace();
  // An inspection, or a table of predictions, has no mixture to show.
  const screens = SCREENS.filter(
    (screen) => screen !== 'model' || !run || run.mixture || view.screen === screen,
  );
  const tabs = screens.map((screen): [Screen, string] => [
    screen,
    screen === 'images' ? capitalised(noun.many) : screenTitle(screen),
  ]);
  // It reads every source, and an import changes the contents many times.
  const isImporting = useIsBusy('import');
  const { data: reading } = useRequest('import.reading', isImporting ? null : {}, {
    steadyUntil: [project.contents],
  });
  const theme = useTheme();
  useCommand(SCREENS, showScreen);
  return (
    <header className="top-bar">
      <div className="row">
        <IconButton label="Close the project" icon={House} onClick={() => runCommand('close-project')} />
        <h1>
          <Menu entries={projectEntries(project)} align="start">
            <button type="button" className="row project-name" title={project.file}>
              <span className="truncate">{project.name}</span>
              <ChevronDown />
            </button>
          </Menu>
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
      <Segmented label="Screen" value={view.screen} options={tabs} onChange={showScreen} />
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
            !project.hasUnits && { label: 'Watch the folders for new files', run: () => watches.set(true) },
            reading &&
              hasReadingChoices(reading) && {
                label: 'Range and bands…',
                run: () => attempt(changeRangeAndBands),
              },
            'line',
            project.hasImages && {
              label: 'Cut into objects or tiles…',
              run: () => attempt(() => askAndCut()),
            },
            project.regions && { label: 'Make the pictures whole', run: () => attempt(makeWhole) },
            project.counts.items > 0 && { label: 'Cases…', run: showCasesDialog },
            { label: 'Fields…', run: showFieldsDialog },
            'line',
            { label: 'Add a question…', run: () => addQuestion(false) },
            { label: 'Add a tag…', run: () => addQuestion(true) },
            { label: 'Read labels from a table…', run: () => runCommand('read-labels') },
            { label: 'Merge a colleague’s project…', run: () => attempt(chooseAndMerge) },
            project.counts.labelled > 0 && { label: 'Withhold a test set…', run: showWithhold },
            'line',
            { label: 'Apply a model…', run: () => showApplyModel(run) },
            { label: 'Judge a model’s predictions…', run: () => attempt(chooseAndJudge) },
          ]}
        >
          <Button>
            Data
            <ChevronDown />
          </Button>
        </Menu>
        <ExportMenu />
      </div>
    </header>
  );
}
