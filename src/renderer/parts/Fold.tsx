import { ChevronDown } from 'lucide-react';
import type { ReactNode } from 'react';
import { preference, usePreference } from '../backend/preferences';

const folded = preference<Record<string, boolean>>('app', 'foldedSections', {});

/** A section of the sidebar that can be folded away, to give a long list of classes its room. */
export function Fold({ title, children }: { title: string; children: ReactNode }): ReactNode {
  const [sections, setSections] = usePreference(folded);
  const isOpen = !sections[title];
  return (
    <section>
      <h2 className="heading">
        <button
          type="button"
          className="fold"
          aria-expanded={isOpen}
          onClick={() => setSections({ ...sections, [title]: isOpen })}
        >
          {title}
          <ChevronDown />
        </button>
      </h2>
      {isOpen && children}
    </section>
  );
}
