import { ListFilter } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import type { Facet, Filter } from '../../api/items';
import type { Input } from '../../api/requests';
import { hasConfidences } from '../../api/runs';
import { number } from '../../api/wording';
import { useRequest } from '../backend/queries';
import { pickClass } from '../dialogs/ClassPicker';
import { importTitle, useImports } from '../importing/Imports';
import { Button } from '../parts/controls';
import { showDialog } from '../parts/Dialog';
import { Menu, type MenuEntry } from '../parts/menus';
import { Name } from '../parts/Name';
import { sharedLength } from '../parts/names';
import { Picker } from '../parts/Picker';
import { useSettled } from '../parts/useSettled';
import { useWorkspace } from '../workspace/context';
import { narrowTo } from '../workspace/view';
import { wordsFor } from './filters';

type Facets = Input<'items.facets'>['of'];

const CONFIDENCES: Filter[] = [
  { kind: 'confidence', from: 0.95 },
  { kind: 'confidence', from: 0.8 },
  { kind: 'confidence', from: 0, below: 0.8 },
  { kind: 'confidence', from: 0, below: 0.5 },
];

function FacetPicker({
  title,
  of,
  close,
}: {
  title: string;
  of: Facets;
  close(facet?: Facet): void;
}): ReactNode {
  const [text, setText] = useState('');
  const { data: facets = [] } = useRequest('items.facets', { of, search: useSettled(text) }, { keep: true });
  const names = facets.map(({ name }) => name);
  const choices = facets.map((facet) => ({
    key: JSON.stringify(facet.filter),
    value: facet,
    content: (
      <>
        <Name text={facet.name} cuttable={sharedLength(facet.name, names)} />
        <small>{number(facet.items)}</small>
      </>
    ),
  }));
  return (
    <Picker
      label="Find"
      placeholder="Type to narrow the list"
      onText={setText}
      {...{ title, text, choices, close }}
    />
  );
}

async function pickFacet(title: string, of: Facets): Promise<void> {
  const facet = await showDialog<Facet>((close) => <FacetPicker title={title} of={of} close={close} />);
  if (facet) narrowTo(facet.filter);
}

export function FilterMenu(): ReactNode {
  const workspace = useWorkspace();
  const { project, run } = workspace;
  const { data: fields = [] } = useRequest('fields.list', {});
  const imports = useImports();
  const others = project.questions.filter(({ id }) => id !== project.question.id);
  const entry = (filter: Filter): MenuEntry => ({
    label: wordsFor({ filter }, workspace).title,
    run: () => narrowTo(filter),
  });
  const byClass = (title: string, kind: 'class' | 'predicted-class'): MenuEntry => ({
    label: `${title}…`,
    disabled: project.classes.length === 0 || (kind === 'predicted-class' && !run),
    async run() {
      const id = await pickClass(title, project.classes, false);
      if (typeof id === 'number') narrowTo({ kind, id });
    },
  });
  return (
    <Menu
      align="start"
      entries={[
        entry({ kind: 'unlabelled' }),
        entry({ kind: 'labelled' }),
        project.counts.accepted > 0 && entry({ kind: 'accepted' }),
        'line',
        byClass('Labelled as', 'class'),
        byClass('Predicted as', 'predicted-class'),
        run && hasConfidences(run) && { label: 'Confidence', entries: CONFIDENCES.map(entry) },
        'line',
        others.length > 0 && {
          label: 'Another question',
          entries: others.map(({ name }) => ({
            label: `${name}…`,
            run: () => pickFacet(`Show one answer to “${name}”`, { question: name }),
          })),
        },
        { label: 'Folder…', run: () => pickFacet('Show one folder', 'folders') },
        imports.length > 1 && {
          label: 'Import',
          entries: imports.map((each, i) => ({
            label: `${imports.length - i}. ${importTitle(each)}`,
            hint: number(each.items),
            run: () => narrowTo({ kind: 'import', id: each.id }, importTitle(each)),
          })),
        },
        fields.length > 0 && {
          label: 'Field',
          entries: fields.map(({ name }) => ({
            label: `${name}…`,
            run: () => pickFacet(`Show one value of “${name}”`, { field: name }),
          })),
        },
      ]}
    >
      <Button aria-label="Filter">
        <ListFilter />
        <span className="wide-only">Filter</span>
      </Button>
    </Menu>
  );
}
