import { serve } from "../../bindings/parallel/node-threads.js";
import { runJob, type Job } from "./job.js";

serve((job: Job) => runJob(job));
