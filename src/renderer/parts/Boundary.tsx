import type { ReactNode } from 'react';
import { ErrorBoundary } from 'react-error-boundary';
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
export const Boundary = ({ className = '', children }: Props): ReactNode => (
  <ErrorBoundary
    onError={logError}
    fallbackRender={({ resetErrorBoundary }) => (
      <div className={`failed ${className}`} role="alert">
        <p>This part of the window could not be shown. Your work is saved, and the log has the details.</p>
        <Button onClick={resetErrorBoundary}>Try again</Button>
      </div>
    )}
  >
    {children}
  </ErrorBoundary>
);
