import { Ellipsis, Users } from 'lucide-react';
import type { ReactNode } from 'react';
import { paletteColour } from '../../api/colours';
import type { ProjectSummary } from '../../api/projects';
import { type Question, YES } from '../../api/questions';
import { number } from '../../api/wording';
import { call } from '../backend/connection';
import { refresh, useRequest } from '../backend/queries';
import { asksOfOneTag } from '../images/actions';
import { IconButton, Select, Swatch } from '../parts/controls';
import { EntryWithMenu } from '../parts/EntryWithMenu';
import { Menu, type MenuEntries } from '../parts/menus';
import { askText } from '../parts/prompts';
import { attempt, explain, notifyUndoable, send } from '../parts/Toasts';
import { ClassName } from '../workspace/ClassName';
import { tagsOf, useWorkspace } from '../workspace/context';
import { enqueue } from '../workspace/edits';
import { useReviewState } from '../workspace/useQueueSizes';
import { currentView, hasFilter, showItems } from '../workspace/view';
import { NewName } from './ClassList';

/** After the keys that are still on their way, which were meant for the question before. The screen stays. */
function switchQuestion(change: () => Promise<unknown>): void {
  enqueue(async () => {
    const { screen } = currentView.get();
    showItems({ kind: 'all' });
    currentView.set({ ...currentView.get(), screen });
    await change();
    await refresh();
  });
}

async function add(name: string, isTag: boolean): Promise<void> {
  const found = await call('questions.add', { name, isTag });
  if (found)
    explain(
      `There is already a ${found.isTag ? 'tag' : 'question'} called “${found.name}”, which is now open.`,
    );
}

export async function addQuestion(isTag: boolean): Promise<void> {
  const name = await askText(
    isTag
      ? {
          title: 'Add a tag',
          label: 'Name',
          action: 'Add',
          help: 'Unlike classes, several tags can hold at once, such as “sea” and “sunset”.',
        }
      : {
          title: 'Add a question',
          label: 'Name',
          action: 'Add',
          help: 'A question has classes of its own. For example, “condition” beside “species”.',
        },
  );
  if (name) switchQuestion(() => add(name, isTag));
}

function menuOf({ id, name: initial }: Question, { questions }: ProjectSummary): MenuEntries {
  async function rename(): Promise<void> {
    const name = await askText({ title: `Rename “${initial}”`, label: 'Name', action: 'Rename', initial });
    if (name) send('questions.rename', { id, name });
  }
  const remove = (): void =>
    switchQuestion(() =>
      call('questions.delete', { id }).then(() => notifyUndoable(`Deleted “${initial}” and its answers.`)),
    );
  return [
    { label: 'Rename…', run: rename },
    { label: 'Delete', disabled: questions.length < 2, run: remove },
  ];
}

/** Only where there is a second question. The tags count as one. */
export function QuestionSwitch(): ReactNode {
  const { project } = useWorkspace();
  const { question, questions } = project;
  const tag = question.isTag ? question : tagsOf(project)[0];
  const options = questions
    .filter((each) => !each.isTag || each.id === tag.id)
    .map(({ name, isTag }): [string, string] => [name, isTag ? 'Tags' : name]);
  if (options.length < 2) return null;
  return (
    <div className="question-switch row">
      <Select
        label="Question"
        value={question.name}
        options={options}
        onChange={(name) => switchQuestion(() => call('questions.choose', { name }))}
      />
      {!question.isTag && (
        <Menu entries={menuOf(question, project)}>
          <IconButton label="Edit the question" icon={Ellipsis} />
        </Menu>
      )}
    </div>
  );
}

/** With several questions, a way to the disagreements of each. */
export function DisputedQuestions(): ReactNode {
  const state = useReviewState();
  const { project, view } = useWorkspace();
  const { data: disputed = [] } = useRequest('agreement.disputed', {}, { steadyUntil: [state], keep: true });
  return disputed.map(({ name, count }) => (
    <button
      key={name}
      type="button"
      className="entry"
      aria-current={
        name === project.question.name && view.screen === 'images' && hasFilter(view, 'disagreements')
      }
      onClick={() =>
        switchQuestion(() =>
          call('questions.choose', { name }).then(() => showItems({ kind: 'disagreements' })),
        )
      }
    >
      <Users />
      <span className="grow truncate">Disagreements: {name}</span>
      <small>{number(count)}</small>
    </button>
  ));
}

/** Results and Counts are of the tag that was clicked last. */
export function TagList(): ReactNode {
  const { project, view } = useWorkspace();
  const keys = view.screen === 'images' && asksOfOneTag(view) ? 0 : 10;
  const { data: counts = [] } = useRequest('tags.counts', {}, { keep: true });
  function open({ name }: Question): void {
    const wasBrowsing = currentView.get().screen === 'images';
    switchQuestion(() =>
      call('questions.choose', { name }).then(
        () => wasBrowsing && showItems({ kind: 'answer', name, value: YES }),
      ),
    );
  }
  return (
    <section className="classes">
      <header className="row">
        <h2 className="heading grow">Tags</h2>
        <small>labelled · assigned</small>
      </header>
      <ul>
        {tagsOf(project).map((tag, i) => {
          const { labelled = 0, assigned = 0 } = counts.find(({ id }) => id === tag.id) ?? {};
          return (
            <EntryWithMenu
              key={tag.id}
              title={tag.name}
              aria-current={tag.id === project.question.id}
              onClick={() => open(tag)}
              menuLabel={`Edit ${tag.name}`}
              menu={menuOf(tag, project)}
            >
              <kbd className={i < keys ? undefined : 'unused'}>{i < keys && (i + 1) % 10}</kbd>
              <Swatch colour={paletteColour(i)} />
              <ClassName name={tag.name} />
              <small className="labelled-count">{number(labelled)}</small>
              <small className="assigned-count">{number(assigned)}</small>
            </EntryWithMenu>
          );
        })}
      </ul>
      <div className="list-end">
        <NewName
          label="Add tag"
          add={(names) =>
            attempt(async () => {
              for (const name of names) await add(name, true);
            })
          }
        />
      </div>
    </section>
  );
}
