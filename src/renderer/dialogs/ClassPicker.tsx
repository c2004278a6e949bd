import { Plus } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { findNamed } from '../../api/class-names';
import { paletteColour } from '../../api/colours';
import type { ClassInfo } from '../../api/projects';
import { Swatch } from '../parts/controls';
import { showDialog } from '../parts/Dialog';
import { Name } from '../parts/Name';
import { matchNames, sharedLength } from '../parts/names';
import { type Choice, Picker } from '../parts/Picker';

/** A class's id, or the name for a new one. */
type Picked = number | string;

interface Props {
  title: string;
  classes: ClassInfo[];
  canCreate: boolean;
  close(picked?: Picked): void;
}

function ClassPicker({ title, classes, canCreate, close }: Props): ReactNode {
  const [text, setText] = useState('');
  const typed = text.trim().normalize('NFC');
  const names = classes.map(({ name }) => name);
  const { found, exact } = matchNames(classes, typed);
  const choices = found.map(
    ({ id, name, colour }): Choice<Picked> => ({
      key: id,
      value: id,
      content: (
        <>
          <Swatch colour={paletteColour(colour)} />
          <Name text={name} cuttable={sharedLength(name, names)} />
        </>
      ),
    }),
  );
  // A new name comes before partial matches, so that typing "normal" never labels an image "abnormal".
  if (canCreate && typed !== '' && !findNamed(classes, typed))
    choices.splice(exact, 0, {
      key: 'new',
      value: typed,
      content: (
        <>
          <Plus />
          <span className="truncate">New class “{typed}”</span>
        </>
      ),
    });
  const placeholder = canCreate ? 'Find a class, or name a new one' : 'Find a class';
  return <Picker label="Class name" onText={setText} {...{ title, placeholder, text, choices, close }} />;
}

export const pickClass = (
  title: string,
  classes: ClassInfo[],
  canCreate: boolean,
): Promise<Picked | undefined> =>
  showDialog<Picked>((close) => (
    <ClassPicker title={title} classes={classes} canCreate={canCreate} close={close} />
  ));
