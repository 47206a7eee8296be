// A browser's worker.

import { perform, type Task } from "./task.js";
import { answer } from "./threads.js";

self.onmessage = ({ data }) => {
  void answer(
    (transfer) => perform(data as Task, transfer),
    (reply, transfer) => void self.postMessage(reply, { transfer }),
  );
};
self.onmessageerror = () => {
  throw new Error("its task could not be read");
};
