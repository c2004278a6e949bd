import type { PlotColours } from '../../api/figures/judging';
import { themeColour, useTheme } from '../parts/appearance';

/** A chart is painted, and so must be told when the theme changes. */
export function usePlotColours(): PlotColours {
  useTheme();
  return { line: themeColour('accent'), quiet: themeColour('quiet') };
}
