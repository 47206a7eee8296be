import { serve } from "./node-threads.js";
import { perform } from "./task.js";

serve(perform);
