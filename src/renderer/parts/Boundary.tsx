import { Component, type ReactNode } from 'react';
import { call } from '../backend/connection';
import { Button } from './controls';

const LONGEST_TEXT = 10_000;

export function logError(error: unknown): void {
  const { name = '', message = '', stack = '' } = Object(error) as Partial<Error>;
  const cut = (text: string): string => String(text).slice(0, LONGEST_TEXT);
  call('app.log', { name: cut(name), message: cut(message), stack: cut(stack) }).catch(() => {});
}

interface Props {
  /** Gives the notice the panel's place in the layout. */
  className?: string;
  children: ReactNode;
}

/** An error in one panel costs that panel, and leaves the rest of the window working. */
export class Boundary extends Component<Props, { hasFailed: boolean }> {
  override state = { hasFailed: false };

  static getDerivedStateFromError(): { hasFailed: boolean } {
    return { hasFailed: true };
  }

  override componentDidCatch(error: unknown): void {
    logError(error);
  }

  override render(): ReactNode {
    if (!this.state.hasFailed) return this.props.children;
    return (
      <div className={`failed ${this.props.className ?? ''}`} role="alert">
        <p>This part of the window could not be shown. Your work is saved, and the log has the details.</p>
        <Button onClick={() => this.setState({ hasFailed: false })}>Try again</Button>
      </div>
    );
  }
}
