import { type FormEvent, type ReactNode, useId, useLayoutEffect, useRef } from 'react';
import { createSignal, useSignal } from '../backend/signal';
import { Boundary } from './Boundary';
import './overlays.css';

const open = createSignal<{ key: number; content: ReactNode }[]>([]);
let shown = 0;

/** Resolves with what the dialog passes to `close`, or with nothing when it is dismissed. */
export function showDialog<Result = void>(
  render: (close: (result?: Result) => void) => ReactNode,
): Promise<Result | undefined> {
  return new Promise((resolve) => {
    const key = shown++;
    const close = (result?: Result): void => {
      open.set(open.get().filter((dialog) => dialog.key !== key));
      resolve(result);
    };
    open.set([...open.get(), { key, content: render(close) }]);
  });
}

export const Dialogs = (): ReactNode =>
  useSignal(open).map(({ key, content }) => <Boundary key={key}>{content}</Boundary>);

interface ModalProps {
  className: string;
  titleId: string;
  onClose(): void;
  children: ReactNode;
}

export function Modal({ className, titleId, onClose, children }: ModalProps): ReactNode {
  const element = useRef<HTMLDialogElement>(null);
  useLayoutEffect(() => {
    const dialog = element.current;
    dialog?.showModal();
    const first =
      dialog?.querySelector<HTMLElement>('input[type=text], [data-first-focus]') ??
      dialog?.querySelector<HTMLElement>('[type=submit]:enabled') ??
      dialog?.querySelector('form');
    first?.focus({ preventScroll: true });
    if (first instanceof HTMLInputElement) first.select();
    // Closing before it leaves the page is what gives the focus back.
    return () => dialog?.close();
  }, []);
  return (
    <dialog ref={element} className={className} aria-labelledby={titleId} onCancel={() => onClose()}>
      {children}
    </dialog>
  );
}

interface DialogProps {
  title: string;
  onClose(): void;
  /** Without one, the dialog only informs. */
  action?: { label: string; run(): void; disabled?: boolean };
  wide?: boolean;
  children?: ReactNode;
}

export function Dialog({ title, onClose, action, wide, children }: DialogProps): ReactNode {
  const titleId = useId();
  const form = useRef<HTMLFormElement>(null);
  const button = useRef<HTMLButtonElement>(null);
  const isReady = !action?.disabled;
  // The form holds the focus while a preview loads, so that Enter cannot press some other button.
  useLayoutEffect(() => {
    if (isReady && document.activeElement === form.current) button.current?.focus({ preventScroll: true });
  }, [isReady]);
  const submit = (event: FormEvent): void => {
    event.preventDefault();
    (action?.run ?? onClose)();
  };
  return (
    <Modal className={wide ? 'dialog wide' : 'dialog'} titleId={titleId} onClose={onClose}>
      <form ref={form} tabIndex={-1} onSubmit={submit}>
        <h2 id={titleId}>{title}</h2>
        {children}
        <footer>
          {action && (
            <button type="button" className="button" onClick={() => onClose()}>
              Cancel
            </button>
          )}
          <button ref={button} type="submit" className="button primary" disabled={action?.disabled}>
            {action?.label ?? 'Close'}
          </button>
        </footer>
      </form>
    </Modal>
  );
}
