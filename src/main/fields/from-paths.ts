// Fields that stand in the items' paths: by a pattern, or by the levels of folders.

import { runInNewContext } from 'node:vm';
import type { FieldSource } from '../../api/fields';
import { UserError } from '../../model/user-error';
import { trailOf } from '../reading/classes/outline';
import type { FoundFields } from './found-fields';

export type PathSource = Exclude<FieldSource, { kind: 'table' }>;

interface PathItem {
  id: number;
  path: string;
}

/** A pattern can take time that grows exponentially with a path's length. */
const PATTERN_MILLISECONDS = 5000;

function compile(pattern: string): RegExp {
  try {
    // Python and R spell a named group with a P.
    return new RegExp(pattern.replace(/(?<!\\)\(\?P</g, '(?<'));
  } catch (error) {
    throw new UserError(
      `The pattern is not a regular expression: ${(error as Error).message.split(': ').pop()?.toLowerCase()}.`,
    );
  }
}

function fieldsByPattern(items: PathItem[], pattern: string): FoundFields {
  const expression = compile(pattern);
  // With an empty alternative it matches anything, and so lists its groups.
  const names = Object.keys(new RegExp(`|${expression.source}`).exec('')?.groups ?? {});
  if (names.length === 0)
    throw new UserError(
      'The pattern names no field. Put a name on each part that you want, as in site_(?<site>[a-z]+).',
    );
  const match = (): FoundFields['rows'] =>
    items.flatMap(({ id, path }) => {
      const groups = expression.exec(path)?.groups;
      return groups ? { item: id, cells: names.map((name) => groups[name] ?? '') } : [];
    });
  try {
    return { names, rows: runInNewContext('match()', { match }, { timeout: PATTERN_MILLISECONDS }) };
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'ERR_SCRIPT_EXECUTION_TIMEOUT') throw error;
    throw new UserError('The pattern takes too long. Avoid a repeat inside a repeat, such as (a+)+.');
  }
}

/** As an import sees them, to which an archive is a folder. */
const foldersBelow = (top: string, path: string): string[] =>
  path.startsWith(`${top}/`)
    ? trailOf(path.slice(top.length + 1, Math.max(top.length + 1, path.lastIndexOf('/'))))
    : [];

/** `levels` names each level of folders from the top. An empty name skips its level. */
function fieldsByFolders(items: PathItem[], levels: string[], below?: string): FoundFields {
  const named = [...levels.keys()].filter((level) => levels[level].trim());
  if (named.length === 0) throw new UserError('Give a name to at least one level of folders.');
  return {
    names: named.map((level) => levels[level]),
    rows: items.map(({ id, path }) => {
      const folders = below === undefined ? path.split('/').slice(0, -1) : foldersBelow(below, path);
      return { item: id, cells: named.map((level) => folders[level] ?? '') };
    }),
  };
}

export const fieldsByPaths = (items: PathItem[], source: PathSource): FoundFields =>
  source.kind === 'pattern'
    ? fieldsByPattern(items, source.pattern)
    : fieldsByFolders(items, source.names, source.below);
