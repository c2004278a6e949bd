import {
  Bean,
  ChartLine,
  ChartScatter,
  ClipboardCheck,
  ImagePlus,
  type LucideIcon,
  PenLine,
  ScanSearch,
  Shapes,
  Shirt,
  Users,
} from 'lucide-react';
import { type ReactNode, useState } from 'react';
import logo from '../../../resources/icon.svg';
import type { AppState } from '../../api/projects';
import { call } from '../backend/connection';
import { ActivityBar } from '../parts/ActivityBar';
import { runCommand } from '../parts/commands';
import { Button } from '../parts/controls';
import { attempt } from '../parts/Toasts';
import { firstSettings } from '../runs/useFit';
import { showScreen } from '../workspace/view';
import './home.css';
import { Ellipsis, FileBox, FileQuestion, FolderOpen, X } from 'lucide-react';
import { changedOn } from '../../api/projects';
import { IconButton } from '../parts/controls';
import { Menu } from '../parts/menus';
import { send } from '../parts/Toasts';
import { projectEntries } from './project-actions';

interface HomeProps {
  state: AppState;
  onRecover(file: string): void;
}

function RecentProjects({ state: { recent, gone }, onRecover }: HomeProps): ReactNode {
  return (
    <section>
      <div className="row">
        <h2 className="heading grow">Recent projects</h2>
        <Button className="plain" onClick={() => runCommand('open-project')}>
          <FolderOpen />
          Open a project
        </Button>
      </div>
      {recent.length + gone.length === 0 && (
        <p className="quiet">Projects are saved as you work, and will be listed here.</p>
      )}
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

export function Home(props: HomeProps): ReactNode {
  const { examples, recent, gone } = props.state;
  const hasProjects = recent.length + gone.length > 0;
  const [opening, setOpening] = useState(false);
  async function openExample(id: string): Promise<void> {
    setOpening(true);
    await attempt(async () => {
      firstSettings.set(await call('project.example', { id }));
      if (id === 'judge') showScreen('results');
    });
    setOpening(false);
  }
  return (
    <main className="home">
      <header>
        <img src={logo} alt="" width={40} height={40} />
        <div>
          <h1>Skewmix</h1>
          <p className="quiet">
            Label a few images, and get the rest classified. Nothing leaves this computer.
          </p>
        </div>
      </header>
      <section className="drop-target">
        <ImagePlus />
        <h2>Drop a folder of images here</h2>
        <p className="quiet">
          Or single images, an archive, a NumPy, DICOM or Parquet file, or a table of measurements
        </p>
        <p className="quiet">To judge your own model, drop its table of predictions with them</p>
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
      {hasProjects && <RecentProjects {...props} />}
      <section>
        <h2 className="heading">Try an example</h2>
        <div className="examples">
          {examples.map(({ id, title, description, credit }) => {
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
      {!hasProjects && <RecentProjects {...props} />}
    </main>
  );
}
