import { chunked } from '../../../model/numeric/arrays';
import { allAnswers, ownAuthor } from '../../store/answers/authors';
import { listClasses } from '../../store/answers/classes';
import { listQuestions } from '../../store/answers/questions';
import { itemPaths } from '../../store/items/items';
import { writeWhole } from '../destination';
import { csvLines, textCell } from '../tables';
import type { ExportFormat, ExportRequest, Written } from './format';

const ROWS_AT_ONCE = 10_000;

async function write({ project, job, out }: ExportRequest): Promise<Written> {
  const classes = new Map(
    listQuestions(project).flatMap((question) =>
      listClasses(project.asking(question.id)).map(({ id, name }) => [id, [question.name, name]] as const),
    ),
  );
  const answers = allAnswers(project);
  const own = ownAuthor(project);
  function* lines(): Generator<string> {
    yield csvLines([['path', 'question', 'author', 'class', 'source', 'time']]);
    for (const some of chunked(answers, ROWS_AT_ONCE)) {
      const paths = itemPaths(
        project,
        some.map(({ item }) => item),
      );
      yield csvLines(
        some.map(({ role, author, classId, source, time }, i) => {
          const [question, name] = classes.get(classId) ?? [];
          const kind = source === 'person' && role !== 'label' ? role : source;
          return [
            paths[i],
            question ?? '',
            author || own,
            name ?? '',
            kind,
            time === null ? '' : new Date(time).toISOString(),
          ].map(textCell);
        }),
      );
    }
  }
  await writeWhole(out, lines(), job.signal);
  return { items: new Set(answers.map(({ item }) => item)).size };
}

export const answers: ExportFormat = {
  name: 'answers',
  title: 'Everyone’s answers',
  ending: '-answers.csv',
  needs: 'colleagues',
  shows: 'nothing',
  write,
};
