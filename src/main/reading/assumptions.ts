import { type Assume, type Assumption, type AssumptionName, warningCodeOf } from '../../api/assumptions';
import type { Warning } from '../../api/warnings';
import { UserError } from '../../model/user-error';

/** Each value with its deed, the likeliest first. */
type Options<Value extends string> = Record<Value, string> | [Value, string][];

/** Every guess about one input goes through here, so that none is made in silence. */
export class Assumptions {
  private readonly byName = new Map<AssumptionName, Assumption>();

  constructor(readonly chosen: NonNullable<Assume> = {}) {}

  /** What the user chose, or else null. */
  ask<Value extends string>(name: AssumptionName, reason: string, given: Options<Value>): Value | null {
    const options = (Array.isArray(given) ? given : Object.entries<string>(given)).map(([value, deed]) => ({
      value,
      deed,
    }));
    const value = this.chosen[name] ?? null;
    if (value !== null && !options.some((option) => option.value === value))
      throw new UserError(
        `"${value}" is not a choice for ${name}. Choose from ${options.map((each) => each.value).join(', ')}.`,
      );
    this.byName.set(name, { name, reason, value, options });
    return value as Value | null;
  }

  /** What the user chose, or else the likeliest. */
  decide<Value extends string>(name: AssumptionName, reason: string, options: Options<Value>): Value {
    this.ask(name, reason, options);
    const made = this.byName.get(name) as Assumption;
    made.value ??= made.options[0].value;
    return made.value as Value;
  }

  /** Takes in those of a trial that has turned out to count. */
  adopt(trial: Assumptions): void {
    for (const made of trial.made) this.byName.set(made.name, made);
  }

  get made(): Assumption[] {
    return [...this.byName.values()];
  }

  /** For those that the user has not chosen. */
  get warnings(): Warning[] {
    return this.made.flatMap(({ name, reason, value, options }) => {
      const deed = options.find((option) => option.value === value)?.deed;
      return name in this.chosen
        ? []
        : { code: warningCodeOf(name), message: deed ? `${reason} Skewmix chose to ${deed}.` : reason };
    });
  }
}
