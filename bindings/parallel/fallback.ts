// A worker's file is found by its place beside the pool's, and a bundler may move one without the
// other. Nothing tells that but a worker that dies before its first reply, which is then started
// again another way.

import type { Spawn, Thread } from "./threads.js";

/** A way to start workers, which may have to load something first. */
export type Way = () => Spawn | Promise<Spawn>;

/** Threads that start by the first of `ways` that works. If none does, they die with `advice`. */
export function withFallback(ways: readonly Way[], advice: string): Spawn {
  let lastGood = 0;
  return (onReply, onDeath) => {
    let thread: Thread | undefined;
    let firstMessage: unknown;
    let answered = false;
    let stopped = false;

    const start = async (tries: number, way: number): Promise<void> => {
      let dead = false;
      const die = (reason: string): void => {
        if (dead || stopped) return;
        dead = true;
        thread?.stop();
        if (answered) onDeath(reason);
        else if (tries > 1) void start(tries - 1, (way + 1) % ways.length);
        else onDeath(`${reason}; ${advice}`);
      };
      try {
        const spawn = await ways[way]();
        if (stopped) return;
        thread = spawn((reply) => {
          answered = true;
          lastGood = way;
          onReply(reply);
        }, die);
        // Copied, since what is transferred could not be sent again.
        thread.post(firstMessage, []);
        thread.hold(true);
      } catch (error) {
        die(error instanceof Error ? error.message : String(error));
      }
    };

    return {
      post(message, transfer) {
        if (answered) {
          firstMessage = undefined;
          thread?.post(message, transfer);
        } else {
          firstMessage = message;
          void start(ways.length, lastGood);
        }
      },
      hold: (busy) => thread?.hold(busy),
      stop() {
        stopped = true;
        thread?.stop();
      },
    };
  };
}
