import type { Question } from '../../api/questions';
import type { Warning } from '../../api/warnings';
import { counted } from '../../api/wording';
import { listQuestions } from '../store/answers/questions';
import { countItems } from '../store/items/items';
import { nounIn } from '../store/items/unit';
import type { Project } from '../store/project/project';
import { isUpToDate, latestRun } from '../store/runs/runs';

/** One warning if a new fit would see other images or labels than the run did, and otherwise none. */
export function staleWarnings(project: Project, run: number): Warning[] {
  if (isUpToDate(project, run)) return [];
  const message = `Run ${run} is out of date: the labels or ${nounIn(project.byItem).many} have changed since it was made. Classify again, so that the predictions learn from the changes.`;
  return [{ code: 'stale-run', message }];
}

const listed = (words: string[]): string => new Intl.ListFormat('en-GB').format(words);
const quoted = ({ name }: Question): string => `“${name}”`;

/** For a table of every question. `run` is that of the project's own question, and the others have their latest. */
export function warningsOfQuestions(project: Project, run: number | null): Warning[] {
  const unclassified: string[] = [];
  const stale: string[] = [];
  for (const question of listQuestions(project)) {
    const asking = project.asking(question.id);
    const used = question.id === project.question ? run : latestRun(asking);
    if (used !== null) {
      if (!isUpToDate(asking, used)) stale.push(quoted(question));
      continue;
    }
    const { unlabelled } = countItems(asking);
    if (unlabelled > 0) unclassified.push(`${quoted(question)} (${counted(unlabelled, 'empty cell')})`);
  }
  const { one, many } = nounIn(project.byItem);
  const warnings: Warning[] = [];
  if (unclassified.length > 0)
    warnings.push({
      code: 'unclassified',
      message: `Not classified yet: ${listed(unclassified)}. Classify, so that every ${one} has an answer.`,
    });
  if (stale.length > 0)
    warnings.push({
      code: 'stale-run',
      message: `Out of date: ${listed(stale)}. The labels or ${many} have changed since the last run. Classify again, so that the predictions learn from the changes.`,
    });
  return warnings;
}
