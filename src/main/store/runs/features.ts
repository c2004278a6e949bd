// What each extractor has learned from the collection, and its rows of features, in chunks.
import type { Dense } from '../../../model/numeric/dense';
import { bytesOf } from '../../formats/bytes';
import type { Project } from '../project/project';

export interface ExtractorRecord {
  /** New each time that the extractor learns. */
  id: number;
  version: string;
  learnedFrom: number;
}

export const findExtractor = (project: Project, name: string): ExtractorRecord | undefined =>
  project.one('SELECT id, version, learned_from AS learnedFrom FROM extractors WHERE name = ?', name);

export const readLearned = (project: Project, extractor: number): Uint8Array =>
  project.column<Uint8Array>('SELECT learned FROM extractors WHERE id = ?', extractor)[0];

/** The features that it gave before go with what it had learned. */
export const replaceExtractor = (
  project: Project,
  name: string,
  record: Omit<ExtractorRecord, 'id'>,
  learned: Uint8Array,
): number =>
  project.write(() => {
    project.run('DELETE FROM extractors WHERE name = ?', name);
    return project.run(
      'INSERT INTO extractors VALUES (NULL, ?, ?, ?, ?)',
      name,
      record.version,
      record.learnedFrom,
      learned,
    );
  });

/** `rows` has a row for each key. Returns the chunk's id. */
export const saveChunk = (project: Project, extractor: number, keys: string[], rows: Dense): number =>
  project.write(() =>
    project.run(
      'INSERT INTO feature_chunks VALUES (NULL, ?, ?, ?)',
      extractor,
      JSON.stringify(keys),
      bytesOf(rows.values),
    ),
  );

export const chunkIds = (project: Project, extractor: number): number[] =>
  project.column('SELECT id FROM feature_chunks WHERE extractor = ? ORDER BY id', extractor);

export const chunkKeys = (project: Project, chunk: number): string[] =>
  JSON.parse(project.column<string>('SELECT keys FROM feature_chunks WHERE id = ?', chunk)[0] ?? '[]');

/** Undefined when another process has had the extractor learn again. */
export function readChunk(project: Project, extractor: number, chunk: number): Float32Array | undefined {
  const [data] = project.column<Uint8Array>(
    'SELECT data FROM feature_chunks WHERE id = ? AND extractor = ?',
    chunk,
    extractor,
  );
  return data && new Float32Array(data.buffer, data.byteOffset, data.length / 4);
}
