import { type ReactNode, useState } from 'react';
import { agreementText, type PairAgreement } from '../../api/questions';
import { counted, number, percent } from '../../api/wording';
import { useRequest } from '../backend/queries';
import { Button, Card } from '../parts/controls';
import { useWorkspace } from '../workspace/context';
import { showItems } from '../workspace/view';

function PairMatrix({ pair: { authors, classes, confusion } }: { pair: PairAgreement }): ReactNode {
  return (
    <div className="scroll">
      <table className="data" aria-label={`The answers of ${authors.join(' and ')}`}>
        <thead>
          <tr>
            <th>
              {authors[0]} ↓ {authors[1]} →
            </th>
            {classes.map((name) => (
              <th key={name}>{name}</th>
            ))}
          </tr>
        </thead>
        <tbody>
          {confusion.map((counts, row) => (
            <tr key={classes[row]}>
              <th>{classes[row]}</th>
              {counts.map((count, column) => (
                <td key={classes[column]} className={row !== column && count > 0 ? 'caution' : 'quiet'}>
                  {count > 0 ? number(count) : '·'}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}

export function AgreementCard(): ReactNode {
  const { data } = useRequest('agreement.get', useWorkspace().project.hasColleagues ? {} : null, { keep: true });
  const [shown, setShown] = useState(-1);
  if (!data || data.pairs.length === 0) return null;
  const { pairs, alpha, unsettled } = data;
  return (
    <Card
      title="Agreement between people"
      tools={
        unsettled > 0 && (
          <Button onClick={() => showItems({ kind: 'disagreements' })}>Settle {counted(unsettled, 'disagreement')}</Button>
        )
      }
    >
      <p>{agreementText(data)}</p>
      <table className="data">
        <thead>
          <tr>
            {['People', 'Images', 'Agreement', 'Cohen’s kappa'].map((heading) => (
              <th key={heading}>{heading}</th>
            ))}
          </tr>
        </thead>
        <tbody>
          {pairs.map(({ authors, items, agreement, kappa }, i) => (
            <tr key={authors.join('\n')}>
              <th>
                <button
                  type="button"
                  className="link"
                  title="Show their confusion matrix"
                  aria-expanded={i === shown}
                  onClick={() => setShown(i === shown ? -1 : i)}
                >
                  {authors.join(' and ')}
                </button>
              </th>
              <td>{number(items)}</td>
              <td>{percent(agreement, 0)}</td>
              <td>{kappa?.toFixed(2) ?? '–'}</td>
            </tr>
          ))}
        </tbody>
      </table>
      {pairs[shown] && <PairMatrix pair={pairs[shown]} />}
      <small>
        Krippendorff’s alpha, over everyone, is {alpha?.toFixed(2) ?? 'not defined'}. For kappa and alpha, 1 is full agreement and
        0 is chance.
      </small>
    </Card>
  );
}
