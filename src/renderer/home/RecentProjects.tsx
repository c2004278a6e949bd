import { Ellipsis, FileBox, FolderOpen } from 'lucide-react';
import type { ReactNode } from 'react';
import type { ProjectEntry } from '../../api/projects';
import { runCommand } from '../parts/commands';
import { Button, IconButton } from '../parts/controls';
import { Menu } from '../parts/menus';
import { send } from '../parts/Toasts';
import { changedOn, projectEntries } from './project-actions';

export function RecentProjects({ recent }: { recent: ProjectEntry[] }): ReactNode {
  return (
    <section>
      <div className="row">
        <h2 className="heading grow">Recent projects</h2>
        <Button className="plain" onClick={() => runCommand('open-project')}>
          <FolderOpen />
          Open a project
        </Button>
      </div>
      {recent.length === 0 && <p className="quiet">Projects are saved as you work, and will be listed here.</p>}
      {recent.map((project) => (
        <div key={project.file} className="recent row">
          <button type="button" className="row grow" onClick={() => send('project.open', { file: project.file })}>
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
    </section>
  );
}
