// Steps enter their accounts in the ledger of the request that they serve, so no handler has to pass one on.
import { AsyncLocalStorage } from 'node:async_hooks';
import type { Account, ProposedStep } from '../../../api/accounts';
import { UserError } from '../../../model/user-error';
import type { Project } from '../project/project';

/** The step was taken back, because its request wanted to be asked first. */
export class NeedsConsent extends UserError {
  constructor(readonly step: ProposedStep) {
    super('This would remove answers that a person gave, so nothing was changed.');
  }
}

export interface Ledger {
  /** Whether a step with this account must be taken back. */
  refuses(account: Account): boolean;
  /** By step. A long step's account is read once the request is over. */
  accounts: Map<unknown, { project: Project; read(): Account }>;
  isPreview: boolean;
  /** Nothing is entered if nobody will read it, as when a watch outlives its request. */
  isClosed: boolean;
}

const ledgers = new AsyncLocalStorage<Ledger>();

export const newLedger = (refuses: Ledger['refuses'] = () => false): Ledger => ({
  refuses,
  accounts: new Map(),
  isPreview: false,
  isClosed: false,
});

export const withLedger = <Result>(ledger: Ledger, work: () => Result): Result => ledgers.run(ledger, work);

export function openLedger(): Ledger | undefined {
  const ledger = ledgers.getStore();
  return ledger?.isClosed ? undefined : ledger;
}

/** Call it where the step can still be taken back. */
export function enterAccount(project: Project, step: { title: string }, read: () => Account): void {
  const ledger = openLedger();
  if (!ledger) return;
  const account = read();
  if (ledger.refuses(account)) throw new NeedsConsent({ ...account, title: step.title });
  ledger.accounts.set(step, { project, read: () => account });
}
