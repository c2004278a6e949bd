import type { ReactNode } from 'react';
import type { Skipped } from '../../api/imports';
import type { Warning } from '../../api/warnings';
import { counted, number } from '../../api/wording';
import { Button } from '../parts/controls';
import { Dialog, showDialog } from '../parts/Dialog';
import { notify, withAccount } from '../parts/Toasts';
import './dialogs.css';

const LISTED_FILES = 2000;

interface Props {
  summary: string;
  skipped: Skipped[];
  warnings: Warning[];
  /** Offered when a range or bands were chosen for the user. */
  onChangeReading?(): void;
  close(): void;
}

/** What a task guessed, and the files that it could not read. */
function OutcomeDialog({ summary, skipped, warnings, onChangeReading, close }: Props): ReactNode {
  const unread = `${counted(skipped.length, 'file')} could not be read`;
  const title = warnings.length > 0 ? 'Some things to check' : unread;
  return (
    <Dialog wide title={title} onClose={close}>
      <p className="quiet">{summary}</p>
      {warnings.map(({ message }) => (
        <p key={message} className="note guess">
          {message}
        </p>
      ))}
      {onChangeReading && (
        <div className="row">
          <Button onClick={onChangeReading}>Range and bands…</Button>
        </div>
      )}
      {skipped.length > 0 && warnings.length > 0 && <p className="question">{unread}</p>}
      {skipped.length > 0 && (
        <section className="scroll" tabIndex={0} aria-label="Skipped files">
          <table className="data words skipped">
            <thead>
              <tr>
                <th>File</th>
                <th>Cause</th>
              </tr>
            </thead>
            <tbody>
              {skipped.slice(0, LISTED_FILES).map(({ path, reason }) => (
                <tr key={path}>
                  <td>{path}</td>
                  <td className="quiet">{reason}</td>
                </tr>
              ))}
            </tbody>
          </table>
          {skipped.length > LISTED_FILES && (
            <p className="quiet">{number(skipped.length - LISTED_FILES)} more are not listed.</p>
          )}
        </section>
      )}
    </Dialog>
  );
}

/** In a toast where all went well. Resolves with whether the user wants to change the range or the bands. */
export async function tellOutcome(
  summary: string,
  skipped: Skipped[],
  warnings: Warning[] = [],
  offersReading = false,
): Promise<boolean | undefined> {
  if (skipped.length + warnings.length === 0) return void notify(summary);
  return showDialog<boolean>((close) => (
    <OutcomeDialog
      summary={withAccount(summary)}
      {...{ skipped, warnings }}
      onChangeReading={offersReading ? () => close(true) : undefined}
      close={() => close()}
    />
  ));
}
