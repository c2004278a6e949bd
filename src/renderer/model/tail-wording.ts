// A component's weight and tail, in plain words.
import { briefly } from '../../api/figures/matrices';
import type { ComponentView } from '../../api/runs';
import { tailEdge } from '../../model/mixture/families/edges';
import type { FamilyName } from '../../model/mixture/families/family';

/** E[W] = ν/(ν − 2). Below this ν it is more than 5, and a small change in ν moves the mean a long way. */
const UNSTEADY_MEAN_NU = 2.5;

/** `closeness` is about 1 over the squared variation of W, so large is near normal. */
const verdict = (closeness: number): string =>
  closeness < 3
    ? 'Very heavy tails: items far from the centre are common.'
    : closeness < 15
      ? 'Heavy tails: some items lie well out.'
      : 'Light tails, close to a normal’s.';

function meanWarning(nu: number): string {
  if (nu <= 2) return 'With ν at 2 or less there is no mean, so read M.';
  return nu < UNSTEADY_MEAN_NU ? 'With ν so near 2, a few far items decide the mean, so read M.' : '';
}

/** `written` gives a parameter's value, with its range if it has one. */
function tailSentences(
  family: FamilyName,
  { tail }: ComponentView,
  written: (name: string) => string,
): string[] {
  switch (family) {
    case 'skew-t':
      return [`Degrees of freedom ν = ${written('nu')}.`, verdict(tail.nu / 2), meanWarning(tail.nu)];
    case 'vg':
      return [`Shape γ = ${written('gamma')}.`, verdict(tail.gamma)];
    case 'nig':
      return [`Concentration γ̃ = ${written('gammaTilde')}.`, verdict(tail.gammaTilde)];
    case 'gh':
      return [
        `Index λ = ${written('lambda')}, concentration ω = ${written('omega')}.`,
        verdict(Math.hypot(tail.lambda, tail.omega)),
      ];
    case 'normal':
      return ['A matrix normal has no skew and no tail parameter.'];
  }
}

export function describeComponent(family: FamilyName, component: ComponentView): string {
  const { weight, tail, errors, matrices } = component;
  function withRange(name: string, value: number, write: (value: number) => string): string {
    const range = errors?.ranges[name];
    return range ? `${write(value)} (95% range ${range.map(write).join(' to ')})` : write(value);
  }
  const [values, ...meanings] = tailSentences(family, component, (name) =>
    withRange(name, tail[name], briefly),
  );
  const edge = matrices && tailEdge(family, tail);
  return [
    `Mixing weight π = ${withRange('weight', weight, (value) => value.toFixed(2))}.`,
    values,
    // The automatic recipe shows neither M nor a mean.
    ...(edge
      ? [family === 'gh' ? `Here ${edge.reached}.` : 'That is its bound.', edge.meaning]
      : meanings.slice(0, matrices ? undefined : 1)),
  ]
    .filter(Boolean)
    .join(' ');
}
