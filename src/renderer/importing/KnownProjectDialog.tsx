import { type ReactNode, useState } from 'react';
import type { ProjectEntry } from '../../api/projects';
import { changedOn } from '../../api/projects';
import { call } from '../backend/connection';
import { Radios } from '../parts/controls';
import { Dialog, showDialog } from '../parts/Dialog';

/** No project's file has this name. */
const NEW = '';

function KnownProjectDialog({
  projects,
  close,
}: {
  projects: ProjectEntry[];
  close(file?: string): void;
}): ReactNode {
  const [file, setFile] = useState(projects[0].file);
  const options = projects.map((project): [string, string, string] => [
    project.file,
    `Open “${project.name}”`,
    `Keep its labels and runs, and add any new images. Last changed on ${changedOn(project)}.`,
  ]);
  return (
    <Dialog
      title="You already have a project for this folder"
      onClose={close}
      action={{ label: file === NEW ? 'Start' : 'Open', run: () => close(file) }}
    >
      <Radios
        label="Where should the images go?"
        value={file}
        options={[...options, [NEW, 'Start a new project', 'Begin again, with none of the earlier labels.']]}
        onChange={setFile}
      />
    </Dialog>
  );
}

/** Offers the projects that these sources were imported into, and opens the one that is chosen. */
export async function offerKnownProject(sources: string[]): Promise<'opened' | 'new' | 'cancelled'> {
  const projects = await call('project.holding', { sources });
  if (projects.length === 0) return 'new';
  const file = await showDialog<string>((close) => <KnownProjectDialog projects={projects} close={close} />);
  if (file === undefined) return 'cancelled';
  if (file === NEW) return 'new';
  await call('project.open', { file });
  return 'opened';
}
