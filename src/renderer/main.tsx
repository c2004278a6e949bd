import './parts/theme.css';
import './parts/controls.css';
import { QueryClientProvider } from '@tanstack/react-query';
import { createRoot } from 'react-dom/client';
import { App } from './App';
import { loadPreferences } from './backend/preferences';
import { queries } from './backend/queries';
import { Boundary, logError } from './parts/Boundary';

window.addEventListener('error', ({ error }) => error && logError(error));
window.addEventListener('unhandledrejection', ({ reason }) => logError(reason));

void loadPreferences('app').then(() =>
  createRoot(document.getElementById('root') as HTMLElement).render(
    <QueryClientProvider client={queries}>
      <Boundary>
        <App />
      </Boundary>
    </QueryClientProvider>,
  ),
);
