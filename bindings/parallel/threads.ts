// A queue of messages over a few workers, for any host. The kept pool libraries serve Node alone
// (piscina, tinypool) or cannot be loaded as a plain ES module (workerpool).

import { onAbort } from "./abort.js";

/** A worker, as a host provides it. */
export interface Thread {
  post(message: unknown, transfer: ArrayBuffer[]): void;
  /** Whether it keeps the process alive. */
  hold(busy: boolean): void;
  stop(): void;
}

export type Reply = { value: unknown } | { error: unknown };

export type Spawn = (onReply: (reply: Reply) => void, onDeath: (reason: string) => void) => Thread;

/** Makes the message once a thread is free for it. It is told which, since threads keep state. */
export type Compose = (thread: Thread) => { message: unknown; transfer: ArrayBuffer[] };

export interface AskOptions {
  /** Rejects the request at once, and takes it from the queue if it is still there. */
  signal?: AbortSignal;
  /** Whether a request that a thread is working on must wait for the reply all the same. */
  mustFinish?: boolean;
}

interface Request {
  compose: Compose;
  resolve: (value: unknown) => void;
  reject: (error: unknown) => void;
}

export class Threads {
  readonly size: number;
  readonly #spawn: Spawn;
  /** Each live thread, with the request that it is working on. */
  readonly #threads = new Map<Thread, Request | undefined>();
  readonly #queue = new Set<Request>();
  #closed = false;

  constructor(spawn: Spawn, size: number) {
    this.#spawn = spawn;
    this.size = size;
  }

  ask(compose: Compose, { signal, mustFinish }: AskOptions = {}): Promise<unknown> {
    let stopWaiting: (() => void) | undefined;
    return new Promise((resolve, reject) => {
      if (this.#closed) throw new Error("the pool is closed");
      const request: Request = { compose, resolve, reject };
      if (signal) {
        stopWaiting = onAbort(signal, () => {
          if (this.#queue.delete(request) || !mustFinish) request.reject(signal.reason);
        });
      }
      this.#queue.add(request);
      this.#advance();
    }).finally(stopWaiting);
  }

  close(): void {
    this.#closed = true;
    for (const request of [...this.#threads.values(), ...this.#queue]) request?.reject(new Error("the pool is closed"));
    for (const thread of this.#threads.keys()) thread.stop();
    this.#threads.clear();
    this.#queue.clear();
  }

  #advance(): void {
    for (const request of this.#queue) {
      const idle = [...this.#threads].find(([, busy]) => !busy)?.[0];
      if (!idle && this.#threads.size >= this.size) return;
      this.#queue.delete(request);
      try {
        const thread = idle ?? this.#start();
        const { message, transfer } = request.compose(thread);
        thread.post(message, transfer);
        thread.hold(true);
        this.#threads.set(thread, request);
      } catch (error) {
        request.reject(error);
      }
    }
  }

  #start(): Thread {
    const thread = this.#spawn(
      (reply) => {
        const request = this.#threads.get(thread);
        if (!request) return;
        this.#threads.set(thread, undefined);
        thread.hold(false);
        if ("error" in reply) request.reject(reply.error);
        else request.resolve(reply.value);
        this.#advance();
      },
      (reason) => {
        this.#threads.get(thread)?.reject(new Error(`a worker died: ${reason}`));
        this.#threads.delete(thread);
        thread.stop();
        this.#advance();
      },
    );
    thread.hold(false);
    this.#threads.set(thread, undefined);
    return thread;
  }
}

/** The worker's side: turns what `work` returns or throws into a reply. */
export async function answer(
  work: (transfer: ArrayBuffer[]) => unknown,
  post: (reply: Reply, transfer: ArrayBuffer[]) => void,
): Promise<void> {
  try {
    const transfer: ArrayBuffer[] = [];
    post({ value: await work(transfer) }, transfer);
  } catch (error) {
    post({ error }, []);
  }
}
