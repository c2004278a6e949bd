import { type ReactNode, useState } from 'react';
import { capitalised, nounOf } from '../../api/nouns';
import { agreementText, type PairAgreement } from '../../api/questions';
import { counted, number, percent } from '../../api/wording';
import { sum } from '../../model/numeric/arrays';
import { useRequest } from '../backend/queries';
import { Button, Card } from '../parts/controls';
import { ClassName } from '../workspace/ClassName';
import { useWorkspace } from '../workspace/context';
import { showItems } from '../workspace/view';
import { cellLook, MatrixFrame } from './Confusion';

function PairMatrix({ pair: { authors, classes, confusion } }: { pair: PairAgreement }): ReactNode {
  return (
    <MatrixFrame names={classes} label={`The answers of ${authors.join(' and ')}`} isFocusable>
      <thead>
        <tr>
          <th scope="col">
            <small>
              {authors[0]} ↓<br />
              {authors[1]} →
            </small>
          </th>
          {classes.map((name) => (
            <th key={name} scope="col">
              <span title={name}>
                <ClassName name={name} />
              </span>
            </th>
          ))}
          <th scope="col">
            <small>All</small>
          </th>
        </tr>
      </thead>
      <tbody>
        {confusion.map((counts, row) => (
          <tr key={classes[row]}>
            <th scope="row">
              <span title={classes[row]}>
                <ClassName name={classes[row]} />
              </span>
            </th>
            {counts.map((count, column) => (
              <td key={classes[column]}>
                {count > 0 && <span {...cellLook(count, sum(counts), row === column)}>{number(count)}</span>}
              </td>
            ))}
            <td className="score">{number(sum(counts))}</td>
          </tr>
        ))}
      </tbody>
    </MatrixFrame>
  );
}

export function AgreementCard(): ReactNode {
  const { data } = useRequest('agreement.get', useWorkspace().project.hasColleagues ? {} : null, {
    keep: true,
  });
  const [shown, setShown] = useState(-1);
  if (!data || data.pairs.length === 0) return null;
  const { pairs, alpha, unsettled } = data;
  const areGrades = pairs[0].weightedKappa !== undefined;
  return (
    <Card
      title="Agreement between people"
      tools={
        unsettled > 0 && (
          <Button onClick={() => showItems({ kind: 'disagreements' })}>
            Settle {counted(unsettled, 'disagreement')}
          </Button>
        )
      }
    >
      <p>{agreementText(data)}</p>
      <table className="data">
        <thead>
          <tr>
            {[
              'People',
              capitalised(nounOf(data.unit).many),
              'Agreement',
              'Cohen’s kappa',
              ...(areGrades ? ['Weighted kappa'] : []),
            ].map((heading) => (
              <th key={heading}>{heading}</th>
            ))}
          </tr>
        </thead>
        <tbody>
          {pairs.map(({ authors, items, agreement, kappa, weightedKappa }, i) => (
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
              {areGrades && <td>{weightedKappa?.toFixed(2) ?? '–'}</td>}
            </tr>
          ))}
        </tbody>
      </table>
      {pairs[shown] && <PairMatrix pair={pairs[shown]} />}
      <small>
        Krippendorff’s alpha, over everyone, is {alpha?.toFixed(2) ?? 'not defined'}. For kappa and alpha, 1
        is full agreement and 0 is chance.
      </small>
    </Card>
  );
}
