// The one writer. Every change to items, answers, classes and fields happens inside a step, which can be undone.
import { type Account, joinAccounts } from '../../../api/accounts';
import { Cancelled } from '../../../api/errors';
import type { Project } from '../project/project';
import { accountOf } from './account';
import { enterAccount, NeedsConsent, newLedger, openLedger, withLedger } from './ledger';
import { lastIdOf, recordChanges } from './recording';
import { type Lock, lockStep } from './step-lock';
import { canTakeBack, explainStop, type IfStopped, markFinished, settle } from './unfinished';

const KEPT_STEPS = 200;

/** Long work that has begun and not ended. */
interface Underway {
  ifStopped: IfStopped;
  /** Its first entry, once it has changed something. */
  id?: number;
  lock?: Lock;
}

/** One entry in the undo history. Long work, such as an import, writes to its step many times. */
export class Step {
  /** Its entries in the history. It has several only if another change came into it. */
  private entries: number[] = [];
  private underway?: Underway;

  constructor(
    readonly project: Project,
    readonly title: string,
  ) {}

  readonly account = (): Account => accountOf(this.project, this.entries);

  /** Labels can be given while a step goes on. After any other change it goes on as a new entry, or undo would cross it. */
  private canGoOn(id: number | undefined): id is number {
    const sql = `SELECT 1 FROM steps WHERE id = :id AND NOT undone AND NOT EXISTS (
      SELECT 1 FROM steps JOIN changes ON step = steps.id WHERE steps.id > :id AND steps.id != :own AND NOT undone AND name != 'answers')`;
    return id !== undefined && this.project.one(sql, { id, own: this.underway?.id ?? 0 }) !== undefined;
  }

  private addEntry(id: number): void {
    const { project, underway } = this;
    const begins = underway !== undefined && underway.id === undefined;
    // What could be redone is kept until long work has finished, since that may yet be taken back.
    project.run('DELETE FROM steps WHERE undone AND id > ?', underway ? (underway.id ?? id) : 0);
    project.run(
      'INSERT OR IGNORE INTO steps (id, title, undone, is_sequel, if_stopped) VALUES (?, ?, 0, ?, ?)',
      id,
      this.title,
      Number(this.entries.length > 0),
      begins ? underway.ifStopped : null,
    );
    project.run(
      `DELETE FROM steps WHERE id < (SELECT id FROM steps WHERE NOT is_sequel ORDER BY id DESC LIMIT 1 OFFSET ${KEPT_STEPS - 1})
         AND NOT EXISTS (SELECT 1 FROM steps AS earlier WHERE earlier.id <= steps.id AND earlier.if_stopped NOT NULL)`,
    );
    if (begins) underway.lock = lockStep(project, id);
  }

  /** All of `work` is saved, or none. Work that changes nothing leaves no entry. */
  write<Result>(work: () => Result): Result {
    const { project, underway } = this;
    // Long work begins an entry of its own, so that it can be taken back alone.
    const latest = underway && underway.id === undefined ? undefined : this.entries.at(-1);
    const { id, result } = project.write(() => {
      const id = this.canGoOn(latest) ? latest : lastIdOf(project, 'steps') + 1;
      let result: Result | undefined;
      const hasChanged = recordChanges(project, id, () => {
        result = work();
      });
      if (hasChanged) this.addEntry(id);
      return { id: hasChanged ? id : latest, result };
    });
    if (id !== undefined && id !== latest) this.entries.push(id);
    if (underway) underway.id ??= id;
    openLedger()?.accounts.set(this, { project, read: this.account });
    return result as Result;
  }

  /** A watch does its long work many times, and all of it is one entry. */
  private joinEarlierEntry(id: number): void {
    const [earlier, last] = this.entries.slice(-2);
    if (last !== id || !this.canGoOn(earlier)) return;
    this.project.run('UPDATE changes SET step = ? WHERE step = ?', earlier, id);
    this.project.run('DELETE FROM steps WHERE id = ?', id);
    this.entries.pop();
  }

  private finish({ id, lock }: Underway): void {
    if (id === undefined) return;
    const { project } = this;
    project.write(() => {
      // One that can no longer be taken back is too late to ask about.
      if (openLedger() && canTakeBack(project, id)) enterAccount(project, this, this.account);
      markFinished(project, id);
      this.joinEarlierEntry(id);
      // Until this write ends, nobody else can ask about the lock.
      lock?.release();
    });
  }

  /**
   * For work that writes many times. If it fails, is cancelled or is killed, what it wrote is taken back, at the latest
   * when the project next opens. With 'keep' that stays, for work which is finished by doing it again.
   */
  async whole<Result>(
    signal: AbortSignal,
    work: () => Promise<Result>,
    ifStopped: IfStopped = 'take back',
  ): Promise<Result> {
    const underway: Underway = { ifStopped };
    this.underway = underway;
    try {
      const result = await work();
      if (signal.aborted && ifStopped === 'take back') throw new Cancelled();
      this.finish(underway);
      return result;
    } catch (error) {
      const { id } = underway;
      if (id === undefined) throw error;
      const outcome = settle(this.project, id, error instanceof NeedsConsent ? 'take back' : ifStopped);
      if (outcome === 'taken back') this.entries = this.entries.filter((entry) => entry < id);
      throw explainStop(error, this.title, outcome);
    } finally {
      underway.lock?.release();
      this.underway = undefined;
    }
  }
}

/** Runs `change` as one step. */
export function edit<Result>(project: Project, title: string, change: () => Result): Result {
  const step = new Step(project, title);
  return project.write(() => {
    const result = step.write(change);
    enterAccount(project, step, step.account);
    return result;
  });
}

/** A preview: runs the edits in `work`, and rolls them back. Their account is the request's. */
export function rehearse<Result>(project: Project, work: () => Result): { result: Result; account: Account } {
  const trial = newLedger();
  const rehearsal = project.writeAndRollBack(() => ({
    result: withLedger(trial, work),
    account: joinAccounts([...trial.accounts.values()].map(({ read }) => read())),
  }));
  const ledger = openLedger();
  if (ledger) {
    ledger.isPreview = true;
    ledger.accounts.set(trial, { project, read: () => rehearsal.account });
  }
  return rehearsal;
}

/** For an edit that takes a while to work out. Whatever is asked for after it can wait with `afterSlowEdits`, and so see its result. */
export const slowEdit = <Result>(project: Project, work: () => Promise<Result>): Promise<Result> =>
  project.inTurn('edits', work);

export const afterSlowEdits = (project: Project): Promise<void> => slowEdit(project, async () => {});

/** For a project that has just been made, whose filling is not the user's to undo. */
export function beginHistory(project: Project): void {
  project.write(() => project.run('DELETE FROM steps'));
}
