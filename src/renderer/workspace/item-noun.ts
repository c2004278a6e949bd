// What single items are called, for dialogs and messages, which stand outside the workspace.
import { type Noun, nounOf } from '../../api/nouns';
import type { ProjectSummary } from '../../api/projects';
import { call } from '../backend/connection';
import { useRequest } from '../backend/queries';
import { itemUnit } from './context';

const nounIn = (project?: ProjectSummary | null): Noun => nounOf(project ? itemUnit(project) : 'image');

export const useItemNoun = (): Noun => nounIn(useRequest('app.state', {}, { byItem: true }).data?.project);

export const itemNoun = async (): Promise<Noun> => nounIn((await call('app.state', {})).project);
