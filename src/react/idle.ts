/** Tells when React has rendered everything that it can. */

// A named import of Activity would fail in React 18, before the provider could say what is wrong.
import * as React from 'react';

/** How many milliseconds React is given when no mounted provider can ask it. */
const GUESS = 10;

export class Idle {
  /** Renders the `IdleWatch` of a mounted provider again. */
  rerender: (() => void) | undefined;
  #tasks: (() => void)[] = [];

  /** Runs the task once React is idle. If that must be guessed, each earlier try makes the wait longer. */
  run(task: () => void, earlierTries: number): void {
    if (this.rerender) {
      this.#tasks.push(task);
      this.rerender();
    } else {
      // Two timers, so that React gets a turn even if the page is busy for the whole wait.
      setTimeout(() => setTimeout(task, GUESS * 4 ** earlierTries));
    }
  }

  flush(): void {
    for (const task of this.#tasks.splice(0)) task();
  }
}

/** How often the component has been asked to render again, and the function that asks. */
export const useRerender = (): [count: number, rerender: () => void] =>
  React.useReducer((count: number) => count + 1, 0);

function Flush({ idle }: { idle: Idle }): null {
  React.useInsertionEffect(() => idle.flush());
  return null;
}

/** React renders the content of a hidden `<Activity>` after all other work. */
export function IdleWatch({ idle }: { idle: Idle }): React.ReactNode {
  const [count, rerender] = useRerender();
  React.useInsertionEffect(() => {
    if ('Activity' in React) idle.rerender = rerender;
    return (): void => {
      idle.rerender = undefined;
      idle.flush();
    };
  }, [idle, rerender]);
  if (count === 0) return null;
  const flush = React.createElement(Flush, { idle });
  return React.createElement(React.Activity, { mode: 'hidden' } as React.ActivityProps, flush);
}
