import { createElement } from 'react';
import { renderToStaticMarkup } from 'react-dom/server';
import { expect, test } from 'vitest';
import { FeaturesUsed } from '../../../src/renderer/pretrained/FeaturesUsed';

function rowsOf(features: object): string[][] {
  const run = { settings: {}, warnings: [], ...features };
  const page = renderToStaticMarkup(createElement(FeaturesUsed, { run }));
  const rows = page.split('<tr').slice(2);
  return rows.map((row) => Array.from(row.matchAll(/<td>(.*?)<\/td>/g), ([, cell]) => cell));
}

test('sets of one name from two networks each have a row', () => {
  const featureTrials = [
    { name: 'meaning', network: 'siglip-base', accuracy: 0.5 },
    { name: 'meaning', network: 'another', accuracy: 0.9 },
  ];
  const featureShares = [{ name: 'meaning', network: 'another', share: 1 }];
  expect(rowsOf({ featureShares, featureTrials })).toEqual([
    ['What it could be called', 'another', '100%', '90%'],
    ['What it could be called', 'SigLIP', 'not used', '50%'],
  ]);
});

test('an older run’s set, which names no network, is from the first that has it', () => {
  expect(rowsOf({ featureShares: [{ name: 'objects', share: 1 }] })).toEqual([
    ['What is shown', 'DINOv2', '100%'],
  ]);
});
