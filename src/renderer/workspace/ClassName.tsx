import type { ReactNode } from 'react';
import { Name } from '../parts/Name';
import { sharedLength } from '../parts/names';
import { useWorkspace } from './context';

/** A class's name, which keeps the part that tells it from the others when it must be cut. */
export function ClassName({ name }: { name: string }): ReactNode {
  const names = useWorkspace().project.classes.map((each) => each.name);
  return <Name text={name} cuttable={sharedLength(name, names)} />;
}
