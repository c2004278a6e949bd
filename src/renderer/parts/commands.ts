// Menu items and their shortcuts arrive here as one kind of command.
import { useEffect, useEffectEvent } from 'react';
import { flushSync } from 'react-dom';
import type { MenuCommand } from '../../api/events';
import { onEvent } from '../backend/connection';

const bus = new EventTarget();
const TEXT_COMMANDS: Partial<Record<MenuCommand, string>> = { undo: 'undo', redo: 'redo', 'select-all': 'selectAll' };

export const IS_MAC = /Mac/.test(navigator.userAgent);
export const MODIFIER = IS_MAC ? '⌘' : 'Ctrl+';

const isTyping = (): boolean =>
  document.activeElement?.matches('input:not([type=checkbox], [type=radio], [type=range]), textarea') ?? false;

/** Single keys belong to the page only when no field, menu or dialog has a claim on them. */
const keysAreFree = (): boolean =>
  !isTyping() && !document.querySelector('dialog[open]:not(.viewer), [role=menu], select:focus, .popover');

export function runCommand(command: MenuCommand): void {
  const editing = TEXT_COMMANDS[command];
  if (editing && isTyping()) document.execCommand(editing);
  else if (!document.querySelector('dialog[open]:not(.viewer)')) bus.dispatchEvent(new Event(command));
}

export function useCommand(command: MenuCommand, handler: () => unknown): void {
  const handle = useEffectEvent(handler);
  useEffect(() => {
    // Rendered at once, so that the next key acts on the result.
    const listener = (): void => void flushSync(() => handle());
    bus.addEventListener(command, listener);
    return () => bus.removeEventListener(command, listener);
  }, [command]);
}

/** `handler` returns true for a key that it took. */
export function useKeys(handler: (event: KeyboardEvent) => boolean): void {
  const handle = useEffectEvent(handler);
  useEffect(() => {
    const listener = (event: KeyboardEvent): void => {
      if (!event.defaultPrevented && !event.ctrlKey && !event.metaKey && !event.altKey && keysAreFree() && handle(event))
        event.preventDefault();
    };
    window.addEventListener('keydown', listener);
    return () => window.removeEventListener('keydown', listener);
  }, []);
}

function commandOf({ key, ctrlKey, metaKey, shiftKey }: KeyboardEvent): MenuCommand | undefined {
  if (!ctrlKey && !metaKey) return key === '?' && keysAreFree() ? 'shortcuts' : undefined;
  if (key === 'Enter') return 'classify';
  if (isTyping()) return undefined;
  return ({ z: shiftKey ? 'redo' : 'undo', y: 'redo', a: 'select-all' } as const)[key.toLowerCase()];
}

window.addEventListener('keydown', (event) => {
  const command = commandOf(event);
  if (!command) return;
  // This also keeps the native menu from running it again.
  event.preventDefault();
  runCommand(command);
});
onEvent((event) => event.type === 'command' && runCommand(event.command));
