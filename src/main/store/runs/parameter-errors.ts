// A run's standard errors and ranges. They are among its arrays, because JSON can hold neither NaN nor an infinite end.
import type { ParameterErrors } from '../../../model/mixture/inference/bootstrap';
import { bufferOf, bytesOf } from '../../formats/bytes';
import type { Project } from '../project/project';

const PARTS = ['se', 'low', 'high'] as const;
const nameOf = (part: keyof ParameterErrors): string => `bootstrap.${part}`;

/** Call it inside the write that saves the run. */
export function saveErrors(project: Project, run: number, errors: ParameterErrors): void {
  for (const part of PARTS)
    project.run('INSERT INTO run_arrays VALUES (?, ?, ?)', run, nameOf(part), bytesOf(errors[part]));
}

/** Null for a run that was not resampled. */
export function readErrors(project: Project, run: number): ParameterErrors | null {
  const [se, low, high] = PARTS.map((part) => {
    const [data] = project.column<Uint8Array>(
      'SELECT data FROM run_arrays WHERE (run, name) = (?, ?)',
      run,
      nameOf(part),
    );
    return data && new Float64Array(bufferOf(data));
  });
  return se ? { se, low, high } : null;
}
