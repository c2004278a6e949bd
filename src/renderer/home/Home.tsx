import {
  Bean,
  ChartLine,
  ChartScatter,
  ClipboardCheck,
  Ellipsis,
  FileBox,
  FileQuestion,
  FolderOpen,
  ImagePlus,
  type LucideIcon,
  PenLine,
  ScanSearch,
  Shapes,
  Shirt,
  Users,
  X,
} from 'lucide-react';
import { type ReactNode, useState } from 'react';
import logo from '../../../resources/icon.svg';
import { type AppState, changedOn, type Example } from '../../api/projects';
import { call } from '../backend/connection';
import { ActivityBar } from '../parts/ActivityBar';
import { runCommand } from '../parts/commands';
import { Button, IconButton } from '../parts/controls';
import { Menu } from '../parts/menus';
import { attempt, send } from '../parts/Toasts';
import { firstSettings } from '../runs/useFit';
import { showScreen } from '../workspace/view';

import { projectEntries } from './project-actions';
import './home.css';

interface HomeProps {
  state: AppState;
  onRecover(file: string): void;
}

function RecentProjects({ state: { recent, gone }, onRecover }: HomeProps): ReactNode {
  return (
    <section>
      <h2 className="heading">Recent projects</h2>
      {recent.map((project) => (
        <div key={project.file} className="recent row">
          <button
            type="button"
            className="row grow"
            onClick={() => send('project.open', { file: project.file })}
          >
            <FileBox />
            <b className="truncate">{project.name}</b>
            <span className="quiet truncate grow" title={project.file}>
              {project.file}
            </span>
            <small>{changedOn(project)}</small>
          </button>
          <Menu entries={projectEntries(project)}>
            <IconButton label="Rename, duplicate or delete" icon={Ellipsis} />
          </Menu>
        </div>
      ))}
      {gone.map(({ file, name }) => (
        <div key={file} className="recent gone row">
          <FileQuestion />
          <b className="truncate">{name}</b>
          <span className="quiet truncate grow" title={file}>
            Moved or deleted from {file}
          </span>
          <Button className="small" onClick={() => onRecover(file)}>
            Recover it
          </Button>
          <IconButton
            label="Take it off this list"
            icon={X}
            onClick={() => send('project.forget', { file })}
          />
        </div>
      ))}
    </section>
  );
}

const ICONS: Record<string, LucideIcon> = {
  digits: PenLine,
  clothes: Shirt,
  shapes: Shapes,
  parts: ScanSearch,
  seeds: Bean,
  visits: ChartLine,
  colleague: Users,
  judge: ClipboardCheck,
};

/** One row, with an example of each main job. */
const FIRST_EXAMPLES = 5;

function Examples({ examples }: { examples: Example[] }): ReactNode {
  const [opening, setOpening] = useState(false);
  const [showsAll, setShowsAll] = useState(false);
  async function openExample(id: string): Promise<void> {
    setOpening(true);
    await attempt(async () => {
      firstSettings.set(await call('project.example', { id }));
      if (id === 'judge') showScreen('results');
    });
    setOpening(false);
  }
  return (
    <section>
      <div className="row">
        <h2 className="heading grow">Try an example</h2>
        <Button className="plain small quiet" onClick={() => setShowsAll(!showsAll)}>
          {showsAll ? 'Fewer examples' : 'More examples'}
        </Button>
      </div>
      <div className="examples">
        {examples
          .slice(0, showsAll ? undefined : FIRST_EXAMPLES)
          .map(({ id, title, description, credit }) => {
            const Icon = ICONS[id] ?? ChartScatter;
            return (
              <button key={id} type="button" disabled={opening} onClick={() => openExample(id)}>
                <b className="row">
                  <Icon />
                  {title}
                </b>
                <span className="quiet">{description}</span>
                <small>{credit}</small>
              </button>
            );
          })}
      </div>
    </section>
  );
}

export function Home(props: HomeProps): ReactNode {
  const { examples, recent, gone } = props.state;
  return (
    <main className="home">
      <header>
        <img src={logo} alt="" width={40} height={40} />
        <div className="grow">
          <h1>Skewmix</h1>
          <p className="quiet">
            Sort, count and inspect images, from a few labels or none. Nothing leaves this computer.
          </p>
        </div>
        <Button className="plain" onClick={() => runCommand('open-project')}>
          <FolderOpen />
          Open a project
        </Button>
      </header>
      <section className="drop-target">
        <ImagePlus />
        <h2>Drop a folder of images here</h2>
        <p className="quiet">
          Or videos, an archive, DICOM, NumPy or Parquet files, or a table of measurements
        </p>
        <div className="row">
          <Button className="primary large" onClick={() => runCommand('import-folder')}>
            Choose a folder
          </Button>
          <Button className="large" onClick={() => runCommand('import-files')}>
            Choose files
          </Button>
        </div>
        <ActivityBar kind="import" />
      </section>
      {recent.length + gone.length > 0 && <RecentProjects {...props} />}
      <Examples examples={examples} />
    </main>
  );
}
