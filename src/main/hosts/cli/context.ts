import type { Command } from 'commander';
import type { Call } from '../../../api/requests';
import type { Session } from '../../handlers/session';

/** What every command is given. */
export interface Context {
  session: Session;
  call: Call;
  /** Adds a command that has `--json`. */
  command(usage: string, description: string): Command;
  /** The same, with `--question`. */
  asking(usage: string, description: string): Command;
  /** Opens the project at the question that the options name, or that their run answers. */
  openAt(file: string, options: { question?: string; run?: number }): Promise<unknown>;
  open(file: string, create?: boolean): Promise<unknown>;
}
