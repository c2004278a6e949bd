import { atLeast, type ModelFile } from '../../formats/model-file/model-file';
import { classOrder } from '../answers/classes';
import { listQuestions, questionOf } from '../answers/questions';
import { savedCasesOf } from '../cases/saved-cases';
import type { Project } from '../project/project';
import { hasModel, latestRun, readModel } from './runs';

/** The order and the cases are today's, as the names are. */
function modelOfToday(project: Project, run: number): ModelFile {
  const order = classOrder(project);
  const model = readModel(project, run);
  return {
    ...model,
    order: order.length > 0 ? order : undefined,
    cases: savedCasesOf(project, run) ?? model.cases,
  };
}

/** A run's model, with those of the other questions' latest runs. By default a tag's takes the other tags', and any other stands alone. */
export function readJointModel(project: Project, run: number, everyQuestion?: boolean): ModelFile {
  const own = modelOfToday(project, run);
  const { name, isTag } = questionOf(project);
  const encoders = [JSON.stringify(own.encoder)];
  const others = listQuestions(project)
    .filter((each) => each.id !== project.question && (everyQuestion ?? (isTag && each.isTag)))
    .flatMap((each) => {
      const latest = latestRun(project.asking(each.id));
      if (latest === null || !hasModel(project.asking(each.id), latest)) return [];
      const model = {
        ...modelOfToday(project.asking(each.id), latest),
        question: { name: each.name, isTag: each.isTag },
      };
      const encoderOf = encoders.indexOf(JSON.stringify(model.encoder));
      encoders.push(JSON.stringify(model.encoder));
      return encoderOf < 0 ? model : { ...model, encoder: undefined, encoderOf };
    });
  return others.length > 0 || isTag
    ? { ...own, version: atLeast(own, 3), question: { name, isTag }, others }
    : own;
}
