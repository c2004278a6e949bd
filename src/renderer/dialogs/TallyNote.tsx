import type { ReactNode } from 'react';
import { leftOutText, type Noun, type Tally, tallyText } from '../../api/tally';

export function TallyNote({ tally, noun }: { tally: Tally; noun: Noun }): ReactNode {
  return (
    <div className={tally.leftOut.length > 0 ? 'note guess' : 'quiet'} role="note" aria-label="What is used">
      <div>
        <div>{tallyText(tally, noun)}</div>
        {tally.leftOut.map((each) => (
          <div key={each.reason}>{leftOutText(each, noun)}</div>
        ))}
      </div>
    </div>
  );
}
