import { chunked } from '../../../model/numeric/arrays';
import { allAnswers, ownAuthor } from '../../store/answers/authors';
import { backgroundOf } from '../../store/answers/case-answers';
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
  const shown = new Set(
    listQuestions(project).flatMap(({ id }) => {
      const asking = project.asking(id);
      const background = backgroundOf(asking);
      return background === null
        ? []
        : listClasses(asking).flatMap((each) => (each.id === background ? [] : each.id));
    }),
  );
  const own = ownAuthor(project);
  function* lines(): Generator<string> {
    yield csvLines([['path', 'question', 'author', 'class', 'source', 'time', 'case']]);
    for (const some of chunked(answers, ROWS_AT_ONCE)) {
      const paths = itemPaths(
        project,
        some.map(({ item }) => item),
      );
      yield csvLines(
        some.map(({ role, author, classId, source, time, ofCase }, i) => {
          const [question, name] = classes.get(classId) ?? [];
          // It says only that some item of the case shows the class, and must not be read back as this item's label.
          const isLoose = ofCase !== null && shown.has(classId);
          const kind = source === 'person' && role !== 'label' ? role : source;
          return [
            paths[i],
            question ?? '',
            author || own,
            name ?? '',
            isLoose ? `case-${kind}` : kind,
            time === null ? '' : new Date(time).toISOString(),
            ofCase,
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
