// Settings that outlast the window. The back end keeps them, because a browser's own storage is lost with its port.
import type { Preferences } from '../../api/preferences';
import { call } from './connection';
import { createSignal, type Signal, useSignal } from './signal';

type Scope = 'app' | 'project';

const stores = { app: createSignal<Preferences>({}), project: createSignal<Preferences>({}) };
/** Long enough that dragging a slider writes once. */
const SAVE_MILLISECONDS = 250;

export async function loadPreferences(scope: Scope): Promise<void> {
  stores[scope].set(await call('preferences.get', { scope }).catch(() => ({})));
}

/** A stored value of another type than `usual` is passed over. */
export function preference<Value>(scope: Scope, name: string, usual: Value): Signal<Value> {
  const store = stores[scope];
  let timer: ReturnType<typeof setTimeout> | undefined;
  return {
    subscribe: store.subscribe,
    get() {
      const stored = store.get()[name];
      return stored !== null && typeof stored === typeof usual ? (stored as Value) : usual;
    },
    set(value) {
      const changes = JSON.parse(JSON.stringify({ [name]: value }));
      store.set({ ...store.get(), ...changes });
      // A read-only project cannot keep it, and the choice still holds while the project is open.
      const save = (): void => void call('preferences.set', { scope, changes }).catch(() => {});
      clearTimeout(timer);
      // A project's is saved at once, or it could land in the next project.
      if (scope === 'app' && typeof value === 'number') timer = setTimeout(save, SAVE_MILLISECONDS);
      else save();
    },
  };
}

export const usePreference = <Value>(which: Signal<Value>): [Value, (value: Value) => void] => [
  useSignal(which),
  which.set,
];
