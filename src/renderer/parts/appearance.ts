import { preference } from '../backend/preferences';
import { createSignal, useSignal } from '../backend/signal';

type Theme = 'light' | 'dark';

const system = matchMedia('(prefers-color-scheme: dark)');
const systemTheme = (): Theme => (system.matches ? 'dark' : 'light');
const chosenTheme = preference<Theme | 'system'>('app', 'theme', 'system');
const theme = createSignal<Theme>('light');

function apply(): void {
  const chosen = chosenTheme.get();
  const shown = chosen === 'system' ? systemTheme() : chosen;
  document.documentElement.dataset.theme = shown;
  theme.set(shown);
}

/** Switching back to the system's theme follows the system again. */
export function toggleTheme(): void {
  const next = theme.get() === 'dark' ? 'light' : 'dark';
  chosenTheme.set(next === systemTheme() ? 'system' : next);
}

export const useTheme = (): Theme => useSignal(theme);

/** For canvases, which cannot read CSS variables. */
export const themeColour = (name: string): string =>
  getComputedStyle(document.documentElement).getPropertyValue(`--${name}`);

system.addEventListener('change', apply);
chosenTheme.subscribe(apply);
apply();
