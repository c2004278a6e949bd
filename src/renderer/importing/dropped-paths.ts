import { counted } from '../../api/wording';
import { chunked } from '../../model/numeric/arrays';
import { desktop, hasProject, overHttp } from '../backend/connection';
import { notify } from '../parts/Toasts';

async function filesUnder(entry: FileSystemEntry): Promise<FileSystemFileEntry[]> {
  if (entry.isFile) return [entry as FileSystemFileEntry];
  const reader = (entry as FileSystemDirectoryEntry).createReader();
  const found: FileSystemFileEntry[][] = [];
  for (;;) {
    const batch = await new Promise<FileSystemEntry[]>((resolve, reject) =>
      reader.readEntries(resolve, reject),
    );
    if (batch.length === 0) return found.flat();
    for (const child of batch) if (!child.name.startsWith('.')) found.push(await filesUnder(child));
  }
}

export const CANNOT_OPEN_COPY =
  'A browser cannot say where a dropped project is. Use “Open a project” instead.';

const UPLOADS_AT_ONCE = 32;

async function upload(entries: FileSystemEntry[]): Promise<string[]> {
  // A copy of a project can be merged into another, and is of no other use.
  const holdsProject = entries.some(({ name, isFile }) => isFile && name.endsWith('.skewmix'));
  if (holdsProject && !(await hasProject())) throw new Error(CANNOT_OPEN_COPY);
  const files = (await Promise.all(entries.map(filesUnder))).flat();
  if (files.length === 0) throw new Error('There are no files in what was dropped.');
  const batch = crypto.randomUUID();
  const paths = new Set<string>();
  for (const [i, group] of chunked(files, UPLOADS_AT_ONCE).entries()) {
    if (i > 0) notify(`Copied ${i * UPLOADS_AT_ONCE} of ${counted(files.length, 'file')}…`);
    const sent = group.map(async (entry) => {
      const body = await new Promise<File>((resolve, reject) => entry.file(resolve, reject));
      return overHttp(`/upload?${new URLSearchParams({ batch, path: entry.fullPath.slice(1) })}`, {
        method: 'PUT',
        body,
      }) as Promise<string>;
    });
    for (const path of await Promise.all(sent)) paths.add(path);
  }
  return [...paths];
}

/** Where the back end can find what was dropped. It must be called during the event. */
export function droppedPaths({ files, items }: DataTransfer): Promise<string[]> {
  const bridge = desktop;
  return bridge
    ? Promise.resolve([...files].map((file) => bridge.pathOf(file)).filter(Boolean))
    : upload([...items].flatMap((item) => item.webkitGetAsEntry() ?? []));
}
