import { ResolverProvider } from 'fluent-di/react';
import { StrictMode } from 'react';
import { createRoot } from 'react-dom/client';
import { Routes } from './routes';
import { createApp } from './wiring';

const app = createApp();

// A hot reload runs this file again, and the last run's services are still open.
const last = import.meta.hot?.data;
last?.root?.unmount();
last?.app?.disposeAsync();

const root = createRoot(document.getElementById('root') as HTMLElement);
root.render(
  <StrictMode>
    <ResolverProvider resolver={app}>
      <Routes />
    </ResolverProvider>
  </StrictMode>,
);

if (import.meta.hot) {
  Object.assign(import.meta.hot.data, { app, root });
  import.meta.hot.accept();
}
