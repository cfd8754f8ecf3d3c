export type Unsubscribe = () => void;

/** Adds `callback` to `callbacks`. Each addition is removed on its own, even of the same function. */
export function subscribe<A, R>(
  callbacks: Set<(argument: A) => R>,
  callback: (argument: A) => R,
): Unsubscribe {
  const own = (argument: A): R => callback(argument);
  callbacks.add(own);
  return () => void callbacks.delete(own);
}

/** Typed events. Node's emitter is not in browsers, and `EventTarget` would swallow a listener's error. */
export class Emitter<Events> {
  readonly #listeners: { [Name in keyof Events]?: Set<(event: Events[Name]) => void> } = {};

  on<Name extends keyof Events>(name: Name, listener: (event: Events[Name]) => void): Unsubscribe {
    return subscribe((this.#listeners[name] ??= new Set()), listener);
  }

  emit<Name extends keyof Events>(name: Name, event: Events[Name]): void {
    const listeners = this.#listeners[name];
    for (const listener of [...(listeners ?? [])]) if (listeners?.has(listener)) listener(event);
  }
}
