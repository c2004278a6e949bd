import type { FamilyName, Tail } from '../../model/mixture/families/family';

const brief = (value: number): number => Number(value.toPrecision(3));

/** `closeness` is about 1 over the squared variation of W, so large is near normal. */
const verdict = (closeness: number): string =>
  closeness < 3
    ? 'Very heavy tails: items far from the centre are common.'
    : closeness < 15
      ? 'Heavy tails: some items lie well out.'
      : 'Light tails, close to a normal’s.';

export function describeTail(family: FamilyName, { nu, gamma, gammaTilde, lambda, omega }: Tail): string {
  switch (family) {
    case 'skew-t':
      return `ν = ${brief(nu)} degrees of freedom. ${verdict(nu / 2)}`;
    case 'vg':
      return `Shape γ = ${brief(gamma)}. ${verdict(gamma)}`;
    case 'nig':
      return `Concentration γ̃ = ${brief(gammaTilde)}. ${verdict(gammaTilde)}`;
    case 'gh':
      return `Index λ = ${brief(lambda)}, concentration ω = ${brief(omega)}. ${verdict(Math.hypot(lambda, omega))}`;
    case 'normal':
      return 'A matrix normal has no skew and no tail parameter.';
  }
}
