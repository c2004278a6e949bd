import { type ReactNode, useState } from 'react';
import { areTelling, namesIn } from '../../api/class-names';
import type { Noun } from '../../api/nouns';
import { TEXT_NETWORK } from '../../api/pretrained';
import { call } from '../backend/connection';
import { Dialog, showDialog } from '../parts/Dialog';
import { installNetwork, READER_TERMS } from '../runs/install-network';

interface Props {
  noun: Noun;
  known: string[];
  isInstalled: boolean;
  close(names?: string[]): void;
}

function NamesDialog({ noun, known, isInstalled, close }: Props): ReactNode {
  const [text, setText] = useState(known.map((name) => `${name}\n`).join(''));
  const names = namesIn(text);
  const telling = areTelling(names);
  const vague = names.find((_, n) => !telling[n]);
  const isReady = telling.filter(Boolean).length > 1;
  return (
    <Dialog
      title={`What do your ${noun.many} show?`}
      onClose={close}
      action={{
        label: isInstalled ? 'Sort them' : 'Download and sort',
        run: () => close(names),
        disabled: !isReady,
      }}
    >
      <label className="stacked">
        Name at least two classes in English, one on each line
        <textarea
          data-first-focus
          rows={7}
          placeholder={'glass bottle\ncardboard\ntin can'}
          value={text}
          onChange={(event) => setText(event.target.value)}
          onKeyDown={({ key, ctrlKey, metaKey }) =>
            key === 'Enter' && (ctrlKey || metaKey) && isReady && close(names)
          }
        />
      </label>
      {vague && (
        <small className="caution">
          “{vague}” does not say what the {noun.many} show, so that class will need labels.
        </small>
      )}
      <p className="quiet">
        Names work on everyday things. They fail on specialist images, such as scans or faults in parts, and
        those need labels.
      </p>
      {!isInstalled && <small>{READER_TERMS}</small>}
    </Dialog>
  );
}

/** Adds the classes that the user names. Resolves with whether the images can now be sorted by them. */
export async function askForNames(noun: Noun, known: string[], isInstalled: boolean): Promise<boolean> {
  const names = await showDialog<string[]>((close) => (
    <NamesDialog noun={noun} known={known} isInstalled={isInstalled} close={close} />
  ));
  if (!names) return false;
  await call('classes.name', { names });
  return isInstalled || installNetwork(TEXT_NETWORK);
}
