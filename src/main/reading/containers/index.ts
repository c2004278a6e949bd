import type { Container } from './container';
import { npz } from './npz';
import { parquet } from './parquet';
import { tar } from './tar';
import { zip } from './zip';

const CONTAINERS: Container[] = [zip, npz, tar, parquet];

export const containerFor = (name: string): Container | undefined =>
  CONTAINERS.find(({ pattern }) => pattern.test(name));

/** An archive stands for a folder of this name. */
export const asFolderName = (name: string): string => name.replace(containerFor(name)?.pattern ?? '', '');
