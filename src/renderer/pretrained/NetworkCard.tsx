import { Download, Sparkles } from 'lucide-react';
import type { ReactNode } from 'react';
import type { ActivityKind } from '../../api/events';
import { awaitsFilling } from '../../api/features';
import { DEFAULT_NETWORK, termsOf } from '../../api/pretrained';
import { timeLeft } from '../../api/wording';
import { preference, usePreference } from '../backend/preferences';
import { useActivity } from '../backend/queries';
import { Button } from '../parts/controls';
import { send } from '../parts/Toasts';
import { installNetwork, useInstalled } from '../runs/install-network';
import { useWorkspace } from '../workspace/context';
import type { Fitting } from '../workspace/task-view';
import { useDescribing } from './useDescribing';
import { useImageSide } from './useImageSide';
import './pretrained.css';

const declined = preference<boolean>('project', 'declinesNetwork', false);

/** Images at least this many pixels a side are taken for photographs. */
const PHOTO_SIDE = 64;
/** A result that is better than this leaves the network little to add. */
const LITTLE_TO_ADD = 0.95;
/** With more than this left to wait, the quick setting is worth offering. */
const LONG_WAIT_SECONDS = 1200;

/** Of the bar, for the fit that follows the network's work. */
const SHARE_OF_THE_FIT = 0.05;

function useWouldHelp(): boolean {
  const { run, runTask } = useWorkspace();
  const side = useImageSide();
  if (side === 0) return false;
  const isPhoto = side >= PHOTO_SIDE;
  if (run?.settings.recipe !== 'auto' || !runTask.describesAhead) return isPhoto;
  return (run.estimate?.accuracy ?? 0) < LITTLE_TO_ADD && (isPhoto || run.descriptor !== 'shape+parts');
}

function Offer(): ReactNode {
  const [isDeclined, setDeclined] = usePreference(declined);
  if (!useWouldHelp() || isDeclined) return null;
  return (
    <section className="panel-card network-card" aria-label="Pretrained network">
      <b className="row">
        <Sparkles /> Do better with a network
      </b>
      <span>
        A pretrained network usually gets many more right. It runs on this computer, and your images never
        leave it.
      </span>
      <small>{termsOf(DEFAULT_NETWORK)}</small>
      <div className="row">
        <Button className="small" onClick={() => void installNetwork(DEFAULT_NETWORK)}>
          <Download /> Install
        </Button>
        <Button className="small" onClick={() => setDeclined(true)}>
          Not now
        </Button>
      </div>
    </section>
  );
}

interface WorkProps {
  title: string;
  done: number;
  total: number;
  status: string;
  stop: [label: string, act: () => unknown];
  children?: ReactNode;
}

function Work({ title, done, total, status, stop: [label, act], children }: WorkProps): ReactNode {
  return (
    <section className="panel-card network-card" aria-label="Pretrained network">
      <b>{title}</b>
      <progress aria-label={title} max={total || 1} value={total > 0 ? done : undefined} />
      <div className="row">
        <small className="grow">{status}</small>
        <Button className="small" onClick={act}>
          {label}
        </Button>
      </div>
      {children}
    </section>
  );
}

const cancelling = (kind: ActivityKind): WorkProps['stop'] => ['Cancel', () => send('app.cancel', { kind })];

/** Offers the network, and shows it being installed and at work. */
export function NetworkCard({ fitting }: { fitting: Fitting }): ReactNode {
  const { settings, change } = fitting;
  const { run } = useWorkspace();
  const installed = useInstalled()?.includes(DEFAULT_NETWORK);
  const installing = useActivity('install');
  const describing = useActivity('describe');
  const { isPaused, isImproving, pause, resume } = useDescribing(fitting);
  const isOurs = (settings.pretrained ?? 'auto') === 'auto';
  if (installing) {
    const status =
      installing.total > 0 ? `${installing.done} of ${installing.total} MB` : `${installing.stage}…`;
    return (
      <Work title="Installing the network" {...installing} status={status} stop={cancelling('install')} />
    );
  }
  if (describing || isImproving) {
    const { stage, done, total, secondsLeft } = describing ?? {
      stage: 'Classifying with the network',
      done: 1,
      total: 1,
    };
    const fitFollows = run?.awaitsNetwork || isImproving;
    const left = secondsLeft && timeLeft(secondsLeft + (fitFollows ? (run?.seconds ?? 0) : 0));
    const status = describing ? left || 'working out the time left' : 'nearly done';
    return (
      <Work
        title={stage}
        done={done}
        total={fitFollows ? total / (1 - SHARE_OF_THE_FIT) : total}
        status={status[0].toUpperCase() + status.slice(1)}
        stop={describing ? ['Pause', pause] : cancelling('fit')}
      >
        <small>
          You can work meanwhile.{' '}
          {fitFollows ? 'A better result will follow by itself.' : 'You can classify before it has finished.'}
        </small>
        {isOurs && installed && !settings.quick && (secondsLeft ?? 0) > LONG_WAIT_SECONDS && (
          <Button
            className="small"
            title="Three times as fast, and less accurate"
            onClick={() => change({ quick: true })}
          >
            Use the quick setting
          </Button>
        )}
      </Work>
    );
  }
  if (isPaused)
    return (
      <section className="panel-card network-card" aria-label="Pretrained network">
        <span>
          The network has not finished, so{' '}
          {run && awaitsFilling(run)
            ? 'some may not be sorted yet'
            : 'results come from the built-in features'}
          .
        </span>
        <div className="row">
          <Button className="small" onClick={resume}>
            Go on
          </Button>
        </div>
      </section>
    );
  return installed === false && isOurs && (settings.recipe ?? 'auto') === 'auto' ? <Offer /> : null;
}
