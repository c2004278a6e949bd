import { type ReactNode, useState } from 'react';
import type { ProjectEntry } from '../../api/projects';
import { changedOn } from '../../api/projects';
import { call } from '../backend/connection';
import { Radios } from '../parts/controls';
import { Dialog, showDialog } from '../parts/Dialog';

/** No project's file has this name. */
const NEW = '';

type Kind = 'folder' | 'table';
const HELD: Record<Kind, string> = { folder: 'images', table: 'units' };

function KnownProjectDialog({
  projects,
  kind,
  close,
}: {
  projects: ProjectEntry[];
  kind: Kind;
  close(file?: string): void;
}): ReactNode {
  const [file, setFile] = useState(projects[0].file);
  const options = projects.map((project): [string, string, string] => [
    project.file,
    `Open “${project.name}”`,
    `Keep its labels and runs, and add any new ${HELD[kind]}. Last changed on ${changedOn(project)}.`,
  ]);
  return (
    <Dialog
      title={`You already have a project for this ${kind}`}
      onClose={close}
      action={{ label: file === NEW ? 'Start' : 'Open', run: () => close(file) }}
    >
      <Radios
        label={`Where should the ${HELD[kind]} go?`}
        value={file}
        options={[...options, [NEW, 'Start a new project', 'Begin again, with none of the earlier labels.']]}
        onChange={setFile}
      />
    </Dialog>
  );
}

/** Offers the projects that these sources were imported into, and opens the one that is chosen. */
export async function offerKnownProject(
  sources: string[],
  kind: Kind = 'folder',
): Promise<'opened' | 'new' | 'cancelled'> {
  const projects = await call('project.holding', { sources });
  if (projects.length === 0) return 'new';
  const file = await showDialog<string>((close) => (
    <KnownProjectDialog projects={projects} kind={kind} close={close} />
  ));
  if (file === undefined) return 'cancelled';
  if (file === NEW) return 'new';
  await call('project.open', { file });
  return 'opened';
}
