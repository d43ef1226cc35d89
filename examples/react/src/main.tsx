import { ResolverProvider } from 'fluent-di/react';
import { StrictMode } from 'react';
import { createRoot } from 'react-dom/client';
import { Routes } from './routes';
import { createApp } from './wiring';

const app = createApp();

// A hot reload runs this file again, and the last run's services are still open.
import.meta.hot?.data.stop?.();

const root = createRoot(document.getElementById('root') as HTMLElement);
root.render(
  <StrictMode>
    <ResolverProvider resolver={app}>
      <Routes />
    </ResolverProvider>
  </StrictMode>,
);

if (import.meta.hot) {
  import.meta.hot.data.stop = () => {
    root.unmount();
    app.disposeAsync();
  };
  import.meta.hot.accept();
}
