// Menu items and their shortcuts arrive here as one kind of command.
import { useEffect, useEffectEvent } from 'react';
import { flushSync } from 'react-dom';
import { type MenuCommand, SCREENS } from '../../api/events';
import { onEvent } from '../backend/connection';

const bus = new EventTarget();
const TEXT_COMMANDS: Partial<Record<MenuCommand, string>> = {
  undo: 'undo',
  redo: 'redo',
  'select-all': 'selectAll',
};

export const IS_MAC = /Mac/.test(navigator.userAgent);
export const MODIFIER = IS_MAC ? '⌘' : 'Ctrl+';

const isTyping = (): boolean =>
  document.activeElement?.matches('input:not([type=checkbox], [type=radio], [type=range]), textarea') ??
  false;

/** Single keys belong to the page only when no field, menu or dialog has a claim on them. */
const keysAreFree = (): boolean =>
  !isTyping() && !document.querySelector('dialog[open]:not(.viewer), [role=menu], select:focus, .popover');

export function runCommand(command: MenuCommand): void {
  const editing = TEXT_COMMANDS[command];
  if (editing && isTyping()) document.execCommand(editing);
  else if (!document.querySelector('dialog[open]:not(.viewer)')) bus.dispatchEvent(new Event(command));
}

/** A list of commands must be a constant. */
export function useCommand<Command extends MenuCommand>(
  commands: Command | readonly Command[],
  handler: (command: Command) => unknown,
): void {
  const handle = useEffectEvent(handler);
  useEffect(() => {
    const listening = new AbortController();
    // Rendered at once, so that the next key acts on the result.
    for (const command of [commands].flat() as Command[])
      bus.addEventListener(command, () => flushSync(() => handle(command)), { signal: listening.signal });
    return () => listening.abort();
  }, [commands]);
}

/** Only these go on while they are held. Any other would answer for images that nobody has seen. */
const REPEATING = /^(Arrow\w+|Page\w+|[-+=])$/;
const isHeld = ({ repeat, key }: KeyboardEvent): boolean => repeat && !REPEATING.test(key);

/** The last key that was pressed, if a handler took it. */
let takenKey: string | undefined;

/** `handler` returns true for a key that it took. */
export function useKeys(handler: (event: KeyboardEvent) => boolean): void {
  const handle = useEffectEvent(handler);
  useEffect(() => {
    const listener = (event: KeyboardEvent): void => {
      if (
        !event.defaultPrevented &&
        !event.ctrlKey &&
        !event.metaKey &&
        !event.altKey &&
        !isHeld(event) &&
        keysAreFree() &&
        handle(event)
      ) {
        takenKey = event.code;
        event.preventDefault();
      }
    };
    window.addEventListener('keydown', listener);
    return () => window.removeEventListener('keydown', listener);
  }, []);
}

function commandOf({
  key,
  code,
  altKey,
  ctrlKey,
  metaKey,
  shiftKey,
}: KeyboardEvent): MenuCommand | undefined {
  if (!ctrlKey && !metaKey) return key === '?' && keysAreFree() ? 'shortcuts' : undefined;
  if (key === 'Enter') return 'classify';
  const screen = !altKey && /^Digit/.test(code) && SCREENS[Number(code.slice(-1)) - 1];
  if (screen) return screen;
  if (isTyping()) return undefined;
  return ({ z: shiftKey ? 'redo' : 'undo', y: 'redo', a: 'select-all' } as const)[key.toLowerCase()];
}

let heldKeys: KeyboardEvent[] | null = null;
/** After a longer wait, nobody can say which image a key was meant for, and it is dropped. */
const LONGEST_HOLD_MILLISECONDS = 2000;

/** Keeps back the keys that are pressed until `work` is done, and then plays them. */
export async function holdingKeys(work: Promise<unknown>): Promise<void> {
  const held: KeyboardEvent[] = [];
  heldKeys = held;
  await work;
  if (heldKeys === held) heldKeys = null;
  for (const event of held.filter(
    ({ timeStamp }) => performance.now() - timeStamp < LONGEST_HOLD_MILLISECONDS,
  ))
    flushSync(() => document.activeElement?.dispatchEvent(new KeyboardEvent('keydown', event)));
}

// A held key must not go on into the field that it opened, or press a button again and again.
window.addEventListener(
  'keydown',
  (event) => {
    if (!event.repeat) takenKey = undefined;
    const pressesButton = event.key === 'Enter' && !document.activeElement?.matches('textarea');
    if (!isHeld(event) || (event.code !== takenKey && !pressesButton)) return;
    event.preventDefault();
    event.stopImmediatePropagation();
  },
  { capture: true },
);
window.addEventListener(
  'keydown',
  (event) => {
    if (!heldKeys || !keysAreFree()) return;
    heldKeys.push(event);
    event.preventDefault();
    event.stopImmediatePropagation();
  },
  { capture: true },
);
window.addEventListener('keydown', (event) => {
  const command = commandOf(event);
  if (!command) return;
  // This also keeps the native menu from running it again.
  event.preventDefault();
  runCommand(command);
});
onEvent((event) => event.type === 'command' && runCommand(event.command));
