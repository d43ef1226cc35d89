import { Component, type ReactNode, useDeferredValue, useSyncExternalStore } from 'react';
import { Room } from './room';

interface Props {
  route: string;
  children: ReactNode;
}

class Failure extends Component<Props, { error?: Error }> {
  state: { error?: Error } = {};

  static getDerivedStateFromError(error: Error): { error: Error } {
    return { error };
  }

  componentDidUpdate({ route }: Props): void {
    if (route !== this.props.route) this.setState({ error: undefined });
  }

  render(): ReactNode {
    const { error } = this.state;
    return error ? <p role="alert">{error.message}</p> : this.props.children;
  }
}

function onHashChange(listener: () => void): () => void {
  addEventListener('hashchange', listener);
  return () => removeEventListener('hashchange', listener);
}

export function Routes(): ReactNode {
  const hash = useSyncExternalStore(onHashChange, () => location.hash);
  // The room that is shown stays until the next one has loaded.
  const room = useDeferredValue(hash.slice(1) || 'general');
  return (
    <main>
      <nav>
        <a href="#general">General</a> <a href="#kitchen">Kitchen</a>
      </nav>
      <Failure route={room}>
        <Room id={room} />
      </Failure>
    </main>
  );
}
