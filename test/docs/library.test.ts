import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { root } from '../support/files';

const examples = [...readFileSync(join(root, 'docs', 'library.md'), 'utf8').matchAll(/```js\r?\n(.*?)```/gs)]
  .map(([, code]) => code)
  .join('');

test("the library page's examples print what their comments say, against the built package", () => {
  const expected = [...examples.matchAll(/console\.log.*\/\/ (.*)/g)].map(([, output]) => output.trim());
  expect(expected.length).toBeGreaterThan(3);
  const printed = execFileSync(process.execPath, ['--input-type=module', '-e', examples], {
    cwd: root,
    encoding: 'utf8',
    env: { ...process.env, FORCE_COLOR: '0' },
  });
  expect(printed.trim().split(/\r?\n/)).toEqual(expected);
});
