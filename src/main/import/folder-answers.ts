// Gives items the classes that their folders, names or containers have for them.

import type { FolderMeaning } from '../../api/imports';
import { LIMITS } from '../../api/limits';
import { namesClass } from '../reading/classes/outline';
import type { Guesses } from '../reading/guesses';
import { itemPath } from '../reading/item-paths';
import { giveFolderAnswer, type PersonsAnswer, personsAnswers } from '../store/answers/answers';
import { ensureClass, findClass } from '../store/answers/classes';
import { ensureQuestion, listQuestions } from '../store/answers/questions';
import type { Project } from '../store/project/project';
import { rememberMeaning } from '../store/sources/roots';
import { rootId } from './changes/follow';
import type { SourceMeaning } from './meanings';
import type { PlannedFile } from './plan';

const LABEL_KEPT = {
  code: 'labels-kept',
  clause: 'it has moved to the folder of another class, and keeps the class that it was given in Skewmix',
};

/** Where one source's classes go. */
interface Destination {
  /** The project, asking the source's question. */
  asking: Project;
  classIds: Map<string, number>;
}

export class FolderAnswers {
  /** By the names that they had when the import began. The user may rename one while it goes on. */
  private readonly questionIds = new Map<string, number>();
  /** By source. These two are good for one write, because the user may edit or undo between two. */
  private readonly destinations = new Map<number, Destination>();
  private readonly passedOver = new Set<number>();

  constructor(
    private readonly project: Project,
    /** For each source. */
    private readonly meanings: SourceMeaning[],
    /** The items that have followed their pictures in this import. */
    private readonly moved: Set<number>,
    private readonly guesses: Guesses,
  ) {}

  /** Those that the classes have answered so far. */
  get questions(): string[] {
    return [...this.questionIds.keys()];
  }

  beginWrite(): void {
    this.destinations.clear();
    this.passedOver.clear();
  }

  private remember({ root, order }: PlannedFile, question: number | null, role: FolderMeaning): void {
    const { key } = this.meanings[order];
    if (key) rememberMeaning(this.project, rootId(this.project, root), { ...key, question, role });
  }

  /** The root remembers its meaning along with its first answer, so that an import which is killed is finished alike. */
  private destinationOf(file: PlannedFile, role: FolderMeaning): Destination {
    const known = this.destinations.get(file.order);
    if (known) return known;
    const { project } = this;
    const { question: name } = this.meanings[file.order];
    const question = listQuestions(project).find(({ id }) => id === this.questionIds.get(name));
    const asking = question ? project.asking(question.id) : ensureQuestion(project, name, false);
    this.questionIds.set(name, asking.question);
    this.remember(file, asking.question, role);
    const destination = { asking, classIds: new Map() };
    this.destinations.set(file.order, destination);
    return destination;
  }

  /** Only a user who has passed over every kind of class has said that these mean nothing. */
  private passOver(file: PlannedFile): void {
    if (this.meanings[file.order].carried !== 'ignore' || this.passedOver.has(file.order)) return;
    this.passedOver.add(file.order);
    this.remember(file, null, 'ignore');
  }

  /**
   * It replaces a run's answer, and one from a folder that the picture has left. It never replaces a person's own. Call
   * it inside a step.
   */
  give(item: number, file: PlannedFile, page: number, isNew = false): void {
    const { classes } = file;
    const name = classes ? classes[classes.length > 1 ? page : 0] : file.className;
    if (!name?.trim()) return;
    const { carried, folders, classes: beside } = this.meanings[file.order];
    const role = classes ? carried : folders;
    if (role === 'ignore') {
      this.passOver(file);
      return;
    }
    const { asking, classIds } = this.destinationOf(file, role);
    const className = name.slice(0, LIMITS.classNameLength);
    const answers = isNew ? [] : personsAnswers(asking, item);
    const hasMoved = this.moved.has(item);
    const hasLeft = (folder: string): boolean =>
      hasMoved || (!classes && !namesClass(itemPath(file.root.name, file), folder));
    const outdated = answers.find(({ folder }) => folder !== null && folder !== name && hasLeft(folder));
    // A label must not reveal an answer that is withheld.
    const isAnswered = answers.some((answer) => answer.role === role || role === 'label');
    if (isAnswered && !outdated) {
      const agrees = ({ folder, classId }: PersonsAnswer): boolean =>
        folder === name || classId === findClass(asking, className, beside);
      if (hasMoved && !answers.some(agrees)) this.guesses.add(itemPath(file.root.name, file), [LABEL_KEPT]);
      return;
    }
    const classId = classIds.get(name) ?? ensureClass(asking, className, beside);
    classIds.set(name, classId);
    giveFolderAnswer(asking, item, outdated?.role ?? role, classId, name);
  }
}
