import { Component, type ReactNode } from 'react';
import { NoSuchRoom } from './api';

interface Props {
  onRetry: () => void;
  children: ReactNode;
}

interface State {
  error: Error | null;
}

/** An error boundary. A retry mounts the children again, so their Scope builds its services anew. */
export class Failure extends Component<Props, State> {
  state: State = { error: null };

  static getDerivedStateFromError(error: Error): State {
    return { error };
  }

  readonly #retry = (): void => {
    this.setState({ error: null });
    this.props.onRetry();
  };

  render(): ReactNode {
    const { error } = this.state;
    if (!error) return this.props.children;
    const canRetry = !(error instanceof NoSuchRoom);
    return (
      <>
        <p role="alert">{error.message}</p>
        {canRetry && (
          <button type="button" onClick={this.#retry}>
            Try again
          </button>
        )}
      </>
    );
  }
}
