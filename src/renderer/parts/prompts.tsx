import { type ReactNode, useState } from 'react';
import { Dialog, showDialog } from './Dialog';

interface Question {
  title: string;
  label: string;
  action: string;
  initial?: string;
  help?: string;
}

function TextPrompt({
  title,
  label,
  action,
  initial = '',
  help,
  close,
}: Question & { close(text?: string): void }): ReactNode {
  const [text, setText] = useState(initial);
  return (
    <Dialog
      title={title}
      onClose={close}
      action={{ label: action, run: () => close(text.trim()), disabled: !text.trim() }}
    >
      {help && <p className="quiet">{help}</p>}
      <label className="stacked">
        {label}
        <input type="text" value={text} maxLength={200} onChange={(event) => setText(event.target.value)} />
      </label>
    </Dialog>
  );
}

export const askText = (question: Question): Promise<string | undefined> =>
  showDialog<string>((close) => <TextPrompt {...question} close={close} />);

export const confirm = (title: string, detail: string, action: string): Promise<boolean | undefined> =>
  showDialog<boolean>((close) => (
    <Dialog title={title} onClose={close} action={{ label: action, run: () => close(true) }}>
      <p className="quiet">{detail}</p>
    </Dialog>
  ));
