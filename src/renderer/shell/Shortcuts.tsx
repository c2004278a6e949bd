import { Fragment } from 'react';
import { MODIFIER } from '../parts/commands';
import { Dialog, showDialog } from '../parts/Dialog';

const SHORTCUTS = [
  ['1–9, 0', 'Label the selection'],
  ['← ↑ → ↓', 'Move; with Shift, extend'],
  ['L', 'Label by name'],
  ['Space', 'Open or close the large view'],
  ['Delete', 'Clear the label'],
  [`${MODIFIER}A`, 'Select all'],
  ['A', 'Accept the prediction'],
  ['Esc', 'Select nothing'],
  ['F', 'Fix a suspect label'],
  ['R', 'Refresh, or take the next batch'],
  ['C', 'Confirm a label'],
  ['/', 'Search by path or by words'],
  ['X', 'Exclude, or bring back'],
  [`${MODIFIER}Enter`, 'Classify'],
  ['Shift+Delete', 'Remove from the project'],
  ['S', 'Find similar ones'],
  ['N', 'Show or hide file names'],
  ['Shift+click', 'In the sidebar, add a filter'],
  ['Z, +, −', 'Zoom the large view'],
  [`${MODIFIER}Z`, 'Undo; with Shift, redo'],
  [`${MODIFIER}1–5`, 'The grid, Results, Counts, Map or Model'],
  ['O', 'When tagging: it has no other tags'],
  ['P', 'Show a region in its picture'],
  [', and .', 'Step through a case in the large view'],
  ['I', 'In a case, label only the image on show'],
  ['G', 'When finding faults: this is fine'],
  ['H', 'Show or hide the heat map'],
  ['?', 'Show this list'],
];

export const showShortcuts = (): Promise<unknown> =>
  showDialog((close) => (
    <Dialog wide title="Keyboard shortcuts" onClose={close}>
      <dl className="shortcuts">
        {SHORTCUTS.map(([keys, meaning]) => (
          <Fragment key={keys}>
            <dt>
              <kbd>{keys}</kbd>
            </dt>
            <dd>{meaning}</dd>
          </Fragment>
        ))}
      </dl>
    </Dialog>
  ));
