import { Ellipsis } from 'lucide-react';
import type { ComponentProps, ReactNode } from 'react';
import { IconButton } from './controls';
import { ContextMenu, Menu, type MenuEntries } from './menus';

/** A row of a list, whose menu opens on a right click or from a button that shows on hover. */
export const EntryWithMenu = ({
  menu,
  menuLabel,
  ...button
}: { menu: MenuEntries; menuLabel: string } & ComponentProps<'button'>): ReactNode => (
  <li className="with-menu">
    <ContextMenu entries={menu}>
      <button type="button" className="entry" {...button} />
    </ContextMenu>
    <Menu entries={menu}>
      <IconButton label={menuLabel} icon={Ellipsis} />
    </Menu>
  </li>
);
