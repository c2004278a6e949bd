// The card's offer of cases, or of a background class for the cases that there are, and after those of grades.

import { useState } from 'react';
import { type CaseOffer, caseNoun, caseRuleText } from '../../api/cases';
import { capitalised, nounOf } from '../../api/nouns';
import type { ProjectSummary } from '../../api/projects';
import { call } from '../backend/connection';
import { useIsBusy, useRequest } from '../backend/queries';
import { attempt } from '../parts/Toasts';
import { itemUnit, useWorkspace } from '../workspace/context';
import type { Suggestion } from '../workspace/task-view';
import { setCases } from './choices';
import { useOrderOffer } from './useOrderOffer';

type Words = Pick<Suggestion, 'title' | 'detail' | 'button'>;

function wordsFor({ rule, background, cases }: CaseOffer, project: ProjectSummary): Words {
  const noun = nounOf(caseNoun(rule));
  const item = nounOf(itemUnit(project));
  const pooling = `${capitalised(noun.a)} will be “${background}” only if none of its ${item.many} shows anything else.`;
  if (project.cases)
    return { title: `Does “${background}” show nothing?`, detail: pooling, button: 'Yes, it shows nothing' };
  const making = `${capitalised(caseRuleText(rule, item.one))} make ${noun.count(cases)}, each labelled and counted once.`;
  return {
    title: `One result for each ${rule.kind === 'field' ? rule.field : noun.one}?`,
    detail: background === null ? making : `${making} ${pooling}`,
    button: `Work by ${noun.one}`,
  };
}

/** Null where there is nothing to offer, and undefined until that is known. */
export function useCaseOffer(): Suggestion | null | undefined {
  const { project } = useWorkspace();
  const { data: fields = [] } = useRequest('fields.list', {});
  const isImporting = useIsBusy('import');
  const orderOffer = useOrderOffer();
  const [refusals, setRefusals] = useState(0);
  const isAsked = fields.length > 0 && !isImporting;
  const names = project.classes.map(({ name }) => name);
  const { data: offer, isLoading } = useRequest('cases.offer', isAsked ? {} : null, {
    steadyUntil: [project.contents, project.cases, project.question.id, names, fields, refusals],
    keep: true,
  });
  if (isLoading) return undefined;
  if (!isAsked || !offer) return orderOffer;
  const { rule, background } = offer;
  // The last offer is kept while the next is on its way, and may just have been taken.
  if (project.cases && (background === null || project.cases.background !== null)) return orderOffer;
  async function decline(): Promise<void> {
    await call('cases.set', project.cases ? { background: null } : { rule: null });
    setRefusals(refusals + 1);
  }
  return {
    move: 'cases',
    ...wordsFor(offer, project),
    act: () => attempt(() => setCases({ rule, background: background ?? undefined })),
    skip: 'No',
    onSkip: () => attempt(decline),
  };
}
