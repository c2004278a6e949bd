// Takes one step, and checks what it did. The model is the states that undo and redo must lead back to.
import { isDeepStrictEqual } from 'node:util';
import { expect } from 'vitest';
import { ASK_FIRST } from '../../../src/api/losses';
import type { Envelope } from '../../../src/api/requests';
import { answer } from '../../../src/main/handlers/dispatch';
import { createRandom } from '../../../src/model/numeric/random';
import { COMMANDS, Inapplicable, type Plan, UNDO } from './commands';
import { MISHAPS, suffering } from './mishaps';
import {
  answersInWords,
  changesBetween,
  lostByHand,
  readState,
  type State,
  statedLines,
  trueLines,
} from './state';
import { expectViewsToAgree } from './views';
import type { World } from './world';

export const MANNERS = ['plainly', 'asking first', 'twice', 'again from another question'] as const;

export interface Move {
  command: string;
  /** Decides which question is open, and all that the command chooses. */
  seed: number;
  manner: (typeof MANNERS)[number] | keyof typeof MISHAPS;
}

/** The writes that a mishap may let pass. */
const SPARED = [0, 0, 1, 1, 2, 3];

const accountIn = (reply: Envelope) => ('error' in reply ? undefined : reply.account);

export class User {
  /** What was asked and answered, for the report of a failure. */
  readonly story: string[] = [];
  private readonly states: State[];
  private now = 0;

  constructor(private readonly world: World) {
    this.states = [this.read()];
  }

  private read(): State {
    return readState(this.world.session.project);
  }

  private async send({ request, input }: Plan, more: object = {}): Promise<Envelope> {
    const { session, folder } = this.world;
    const asked = JSON.stringify({ ...input, ...more }).replaceAll(`${folder}/`, '');
    const open = (await this.world.summary()).question.name;
    const reply = await answer(session, request, { ...input, ...more });
    this.story.push(`[${open}] ${request} ${asked}${'error' in reply ? ` → ${reply.error}` : ''}`);
    if ('error' in reply)
      expect(reply.error).not.toMatch(/^Something went wrong|constraint|background process/i);
    return reply;
  }

  private expectUnchanged(before: State, why: string): void {
    expect(this.read().rows, why).toEqual(before.rows);
  }

  /** Checks the change since `before` against the plan's rules and the history, and adds it to the model. */
  private record(plan: Plan, before: State): State {
    const after = this.read();
    const stray = changesBetween(before, after).filter((change) => !plan.mayChange?.(change));
    expect(stray, 'answers that the request had no business with').toEqual([]);
    const orphans = after.answers.filter(
      ({ path, className, questionName }) => !(path && className && questionName),
    );
    expect(orphans, 'answers without an item, a class or a question').toEqual([]);
    for (const tag of after.rows.questions.filter(({ is_tag }) => is_tag)) {
      const names = after.rows.classes.filter(({ question }) => question === tag.id).map(({ name }) => name);
      expect(names.sort(), `the classes of the tag "${tag.name}"`).toEqual(['no', 'yes']);
    }
    if (plan.request === 'history.undo' || plan.request === 'history.redo') {
      const next = this.now + (plan.request === 'history.undo' ? -1 : 1);
      if (this.states[next]) this.now = next;
      expect(after.rows, 'the state that the history leads to').toEqual(this.states[this.now].rows);
    } else if (after.step === before.step)
      expect(after.rows, 'a change that is no step').toEqual(before.rows);
    else this.states.splice(++this.now, Infinity, after);
    return after;
  }

  private judge(plan: Plan, before: State, reply: Envelope): State {
    if ('error' in reply) {
      this.expectUnchanged(before, 'a request that failed');
      return before;
    }
    const after = this.record(plan, before);
    expect(statedLines(reply.account), 'the account').toEqual(trueLines(before, after));
    plan.ensure?.(after);
    return after;
  }

  private async perform(plan: Plan): Promise<State> {
    const before = this.read();
    const preview = plan.hasPreview ? await this.send(plan, { apply: false }) : undefined;
    this.expectUnchanged(before, 'a preview');
    const reply = await this.send(plan);
    if (preview && !('error' in reply))
      expect(statedLines(accountIn(preview)).length, "the preview's account").toBe(
        statedLines(reply.account).length,
      );
    return this.judge(plan, before, reply);
  }

  private async performAskingFirst(plan: Plan): Promise<void> {
    const before = this.read();
    const reply = await this.send(plan, { [ASK_FIRST]: true });
    const after = this.judge(plan, before, reply);
    const unasked = lostByHand(before, after).filter((change) => !plan.meansToRemove?.(change));
    expect(unasked, 'answers that went, though nobody was asked').toEqual([]);
    if ('error' in reply && reply.needsConsent)
      expect(statedLines(reply.needsConsent), 'what the user is asked').toEqual(
        trueLines(after, await this.perform(plan)),
      );
  }

  private async performTwice(plan: Plan): Promise<void> {
    const once = await this.perform(plan);
    if (plan.isRepeatable) expect(trueLines(once, await this.perform(plan)), 'the second time').toEqual([]);
  }

  private async performFromTwoQuestions(plan: Plan, other: string): Promise<void> {
    const before = this.read();
    const first = await this.perform(plan);
    if (!plan.ignoresView || first.step === before.step) return;
    await this.perform(UNDO);
    await this.world.call('questions.choose', { name: other });
    expect(answersInWords(await this.perform(plan)), 'the same request from another question').toEqual(
      answersInWords(first),
    );
  }

  /** A step that does not finish leaves nothing, unless it may keep a part, which one undo then takes back. */
  private async performWithMishap(plan: Plan, name: keyof typeof MISHAPS, spared: number): Promise<void> {
    const before = this.read();
    const { result: reply, aftermath } = await suffering(this.world, MISHAPS[name], spared, () =>
      this.send(plan),
    );
    if (!aftermath) return void this.judge(plan, before, reply);
    this.story.push(`    which ${name} at write ${spared + 1}`);
    const finished = 'error' in reply ? undefined : this.read();
    await aftermath();
    const { rows } = this.read();
    if (finished && isDeepStrictEqual(rows, finished.rows)) {
      const after = this.record(plan, before);
      expect(statedLines(accountIn(reply)), 'the account').toEqual(trueLines(before, after));
    } else if (plan.mayKeepPart && !isDeepStrictEqual(rows, before.rows)) {
      if ('error' in reply) expect(reply.error).not.toMatch(/unchanged|nothing was changed/i);
      this.record(plan, before);
    } else {
      this.expectUnchanged(before, 'a step that did not finish');
      expect(this.read().step, 'the history after a step that did not finish').toBe(before.step);
    }
  }

  async take({ command, seed, manner }: Move): Promise<void> {
    const { world } = this;
    const random = createRandom(seed);
    function pick<Value>(values: readonly Value[]): Value {
      if (values.length === 0) throw new Inapplicable();
      return values[random.below(values.length)];
    }
    const questions = (await world.summary()).questions.map(({ name }) => name);
    const open = pick(questions);
    await world.call('questions.choose', { name: open });
    let plan: Plan | undefined;
    try {
      plan = await COMMANDS[command]({
        world,
        state: this.read(),
        project: await world.summary(),
        random,
        pick,
      });
    } catch (error) {
      if (error instanceof Inapplicable) return;
      throw error;
    }
    if (!plan) return void this.story.push(`${command} (seed ${seed})`);

    if (manner === 'plainly') await this.perform(plan);
    else if (manner === 'asking first') await this.performAskingFirst(plan);
    else if (manner === 'twice') await this.performTwice(plan);
    else if (manner === 'again from another question')
      await this.performFromTwoQuestions(plan, questions.findLast((name) => name !== open) ?? open);
    else await this.performWithMishap(plan, manner, pick(SPARED));
    const after = this.read();
    await expectViewsToAgree(world, after);
    this.expectUnchanged(after, 'looking at the project');
  }

  async undoEverything(): Promise<void> {
    while (this.now > 0) await this.perform(UNDO);
  }
}
