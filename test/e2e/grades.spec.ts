import { join } from 'node:path';
import { expect } from '@playwright/test';
import { cliJson } from '../support/cli';
import { digitPng, scratchFolder, write } from '../support/files';
import { button, entry, test } from './fixtures';
import { drop } from './hosts';

const GRADES = ['none', 'mild', 'severe'];

test('a table of patients gives grades, which are put in order and scored as such', async ({ start }) => {
  const folder = scratchFolder();
  const project = join(folder, 'knees.skewmix');
  const predictions = ['file,p_severe,p_mild,p_none'];
  // Each grade has eight images, of which the first two are taken for a neighbour.
  for (let image = 0; image < 24; image++) {
    const name = `P${image >> 1}-${image % 2}.png`;
    write(join(folder, 'knees', name), digitPng(image % 10, Math.floor(image / 10)));
    const grade = image >> 3;
    const predicted = image % 8 < 2 ? (grade + 1) % 2 : grade;
    predictions.push(`${name},${[2, 1, 0].map((each) => (each === predicted ? 0.8 : 0.1))}`);
  }
  cliJson('import', project, join(folder, 'knees'));

  const rows = Array.from({ length: 12 }, (_, patient) => `p${patient},${GRADES[patient >> 2]}`);
  const { page } = await start(project);

  await entry(page, 'All').waitFor();
  await drop(page, write(join(folder, 'grades.csv'), ['Patient ID,grade', ...rows, 'p40,mild'].join('\n')));
  const dialog = page.getByRole('dialog');
  await button(page, 'Take “Patient_ID” from the paths').click();
  await expect(dialog).toContainText('24 images matched');
  await dialog.getByLabel(/seems to hold values of the field "Patient_ID"/).selectOption('no-field');
  await expect(dialog.getByRole('alert')).toContainText('No row matches an item');
  await dialog.getByLabel(/say which field/).selectOption('Patient_ID');
  await button(page, 'Apply').click();

  const names = page.locator('.classes li .name');
  await expect(names).toHaveText(['mild', 'none', 'severe']);
  await drop(page, write(join(folder, 'model.csv'), predictions.join('\n')));
  await dialog.getByLabel('The model learned from none of these images').check();
  await button(page, 'Judge').click();
  const results = page.getByRole('region', { name: 'Results' });
  await expect(results.locator('.confusion tbody th')).toHaveText(['mild', 'none', 'severe']);
  await expect(results).not.toContainText('kappa');

  await entry(page, 'none').dragTo(entry(page, 'mild'), { targetPosition: { x: 60, y: 3 } });
  await expect(names).toHaveText(GRADES);
  await expect(results.locator('.confusion tbody th')).toHaveText(GRADES);
  await expect(results).toContainText(/weighted kappa0\.80.*Within one grade100/);
  await results.getByText('One grade or worse').click();
  await expect(results).toContainText('16 tested images of “mild or worse” and 8 others');

  await entry(page, 'none').press('Alt+ArrowDown');
  await expect(names).toHaveText(['mild', 'none', 'severe']);
  await page.keyboard.press('Alt+ArrowUp');
  await expect(names).toHaveText(GRADES);
  await entry(page, 'mild').click({ button: 'right' });
  await page.getByRole('menuitem', { name: 'Leave out of the order' }).click();
  await expect(names).toHaveText(['none', 'severe', 'mild']);
  await entry(page, 'mild').click({ button: 'right' });
  await page.getByRole('menuitem', { name: 'Remove the order' }).click();
  await expect(names).toHaveText(['mild', 'none', 'severe']);
});
