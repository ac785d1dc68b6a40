// Deciding which maps need a publish, and making the messages for their jobs. This does not load the renderer, which
// keeps the upload and schedule functions small.
export {
  findMapsDefinedBy,
  isFromWorkspace,
  isMissing,
  takeInventory,
  workspaceHash,
  type Inventory,
} from "../publish/missing-maps.ts";
export {
  firstMessage,
  parseMessage,
  serializeMessage,
  type Job,
  type JobContext,
  type JobMessage,
  type JobOf,
  type JobProgress,
} from "../publish/queue/job.ts";
export { findMapsDue, findMapsUsing, SWEEP_TIMEOUT } from "../publish/triggers.ts";
export {
  errorFromProblem,
  failuresOf,
  isSweepPending,
  listRecordedMaps,
  readRecord,
  readRecords,
  type MapRecord,
  type Problem,
} from "../state/record.ts";
export { createKeepAliveAgent } from "../storage/s3/agent.ts";
