// A model that was fitted to a table finds its values by their names, and never by their places.

import { causeOf } from '../../api/errors';
import type { Sides } from '../../api/sides';
import type { Warning } from '../../api/warnings';
import { UserError } from '../../model/user-error';
import type { Predictor } from '../features/apply-model';
import { exactValues } from '../formats/working-copy';
import { differencesFrom } from '../reading/tables/matrices/by-names';
import { rearrangingCopies, respelled } from '../reading/tables/matrices/names';
import { unitProblem } from '../reading/tables/matrices/units';

/** For a model and a project. Throws if they share no rows, or no columns. */
export function warningsOfNames(own?: Sides, given?: Sides): Warning[] {
  try {
    return own && given ? differencesFrom(own, respelled(given, own)) : [];
  } catch (error) {
    throw new UserError(`The model does not suit this project's table: ${causeOf(error)}.`);
  }
}

/** For matrices that have the rows and columns of `given`. Without names on both sides, the places must do. */
export function predictingByNames(predictor: Predictor, own?: Sides, given?: Sides): Predictor {
  if (!own || !given) return predictor;
  const rearranged = rearrangingCopies(given, own);
  return {
    ...predictor,
    refusal(copy) {
      const seen = rearranged(copy);
      return predictor.refusal(seen) ?? unitProblem(exactValues(seen));
    },
    score: (inputs, outputs) =>
      predictor.score(
        inputs.map((input) => ({ ...input, copy: rearranged(input.copy) })),
        outputs,
      ),
  };
}
