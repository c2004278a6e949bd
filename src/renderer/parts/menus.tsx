import { ChevronRight } from 'lucide-react';
import { ContextMenu as Context, DropdownMenu } from 'radix-ui';
import type { ReactElement, ReactNode } from 'react';

export interface MenuEntry {
  label: string;
  hint?: string;
  disabled?: boolean;
  run(): unknown;
}

interface Submenu {
  label: string;
  entries: MenuEntries;
}

/** An entry that is false or missing is left out, and so is a line with nothing on one side of it. */
export type MenuEntries = (MenuEntry | Submenu | 'line' | false | null | undefined)[];

function Entries({
  entries,
  parts,
}: {
  entries: MenuEntries;
  parts: typeof DropdownMenu | typeof Context;
}): ReactNode {
  const present = entries.filter((entry) => !!entry);
  return present.map((entry, i) => {
    if (entry === 'line') {
      const next = present[i + 1];
      return i > 0 && typeof next === 'object' && <parts.Separator key={`before ${next.label}`} />;
    }
    const label = <span className="grow truncate">{entry.label}</span>;
    return 'entries' in entry ? (
      <parts.Sub key={entry.label}>
        <parts.SubTrigger>
          {label}
          <ChevronRight />
        </parts.SubTrigger>
        <parts.SubContent className="menu" collisionPadding={8}>
          <Entries entries={entry.entries} parts={parts} />
        </parts.SubContent>
      </parts.Sub>
    ) : (
      <parts.Item key={entry.label} disabled={entry.disabled} onSelect={() => entry.run()}>
        {label}
        {entry.hint && <small>{entry.hint}</small>}
      </parts.Item>
    );
  });
}

interface Props {
  entries: MenuEntries;
  children: ReactElement;
}

export const Menu = ({
  entries,
  children,
  align = 'end',
}: Props & { align?: 'start' | 'end' }): ReactNode => (
  <DropdownMenu.Root modal={false}>
    <DropdownMenu.Trigger asChild>{children}</DropdownMenu.Trigger>
    <DropdownMenu.Content className="menu" align={align} sideOffset={4} collisionPadding={8}>
      <Entries entries={entries} parts={DropdownMenu} />
    </DropdownMenu.Content>
  </DropdownMenu.Root>
);

/** Opens on a right click in its child. */
export const ContextMenu = ({ entries, children }: Props): ReactNode => (
  <Context.Root modal={false}>
    <Context.Trigger asChild>{children}</Context.Trigger>
    <Context.Content className="menu" collisionPadding={8}>
      <Entries entries={entries} parts={Context} />
    </Context.Content>
  </Context.Root>
);
