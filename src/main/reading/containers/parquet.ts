// Image sets as Hugging Face stores them: a row for each image, with its file's bytes and its class.
import { createHash } from 'node:crypto';
import { statSync } from 'node:fs';
import type { Container, Entry, Unpacking } from './container';
import { openParquet } from './parquet-file';

const IMAGE_COLUMN = /^(image|img)$/i;
const LABEL_COLUMN = /^(labels?|class|category)$/i;

async function list(file: string, { claim, spool: newSpool, guess }: Unpacking): Promise<Entry[]> {
  const { fileColumns, otherColumns, classNames, unpackedBytes, groups } = await openParquet(
    file,
    statSync(file).size,
  );
  if (fileColumns.length === 0)
    throw new Error('it is a Parquet table with no images in it; read it as a label table');
  claim(0, unpackedBytes);
  function choose(among: string[], usual: RegExp, what: string): string | undefined {
    const chosen = among.find((name) => usual.test(name));
    if (!chosen && among.length > 1)
      guess({
        code: `guessed-${what}-column`,
        clause: `it has several ${what} columns, and "${among[0]}" was taken`,
      });
    return chosen ?? among[0];
  }
  const image = choose(fileColumns, IMAGE_COLUMN, 'image') as string;
  const label = choose(
    otherColumns.filter((name) => classNames.has(name) || LABEL_COLUMN.test(name)),
    LABEL_COLUMN,
    'label',
  );
  const spool = newSpool();
  const entries = new Map<string, Entry>();
  for await (const rows of groups(label ? [image, label] : [image])) {
    claim(rows.length, 0);
    for (const row of rows) {
      const cell = row[image];
      const { bytes, path } = (cell instanceof Uint8Array ? { bytes: cell } : (cell ?? {})) as {
        bytes?: Uint8Array;
        path?: string;
      };
      const ownName = String(path ?? '')
        .split(/[\\/]/)
        .pop();
      let name = ownName || String(entries.size);
      while (entries.has(name)) name = `${entries.size}-${name}`;
      const data = bytes instanceof Uint8Array ? bytes : new Uint8Array();
      const classes = label === undefined ? [] : [row[label] ?? []].flat();
      entries.set(name, {
        name,
        bytes: data.length,
        checksum: createHash('md5').update(data).digest('base64url'),
        slice: spool.append(data),
        problem:
          data.length > 0
            ? undefined
            : 'the table names this image but does not hold it; import the images, and read it as a label table',
        classes: label === undefined ? undefined : [classes.length === 1 ? String(classes[0]) : ''],
      });
      if (classes.length > 1)
        guess({ code: 'several-classes', clause: 'rows with more than one class were given none' });
    }
  }
  return [...entries.values()];
}

export const parquet: Container = { pattern: /\.parquet$/i, list };
