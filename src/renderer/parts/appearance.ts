import { preference } from '../backend/preferences';
import { createSignal, useSignal } from './signal';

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
export const themeColour = (name: string): string => getComputedStyle(document.documentElement).getPropertyValue(`--${name}`);

/** After Okabe and Ito, lightened so that dark text reads on each. A name always goes with the colour. */
const PALETTE = [
  '#56b4e9',
  '#e9a21a',
  '#3cc39b',
  '#e08cba',
  '#e3d53f',
  '#ff8a5c',
  '#9d9bf0',
  '#a3b858',
  '#8fdbe0',
  '#c9a58a',
  '#b4b7bf',
  '#f7bccb',
];

export const paletteColour = (index: number): string =>
  PALETTE[index] ?? `hsl(${Math.round((index * 137.5) % 360)}, 60%, ${70 + 6 * (index % 3)}%)`;

system.addEventListener('change', apply);
chosenTheme.subscribe(apply);
apply();
