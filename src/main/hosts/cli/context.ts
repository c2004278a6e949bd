import type { Command } from 'commander';
import type { Call } from '../../../api/requests';
import type { Session } from '../../handlers/session';

/** What every command is given. */
export interface Context {
  session: Session;
  call: Call;
  /** Adds a command that has `--json`. */
  command(usage: string, description: string): Command;
  open(file: string, create?: boolean): Promise<unknown>;
}
