import { Trace } from '../pacing/trace.js';
import { reportHolds } from './holdReport.js';

export interface HoldTrace {
  /** Text for people, which says who is waiting for whom now, and where each was created. Its wording may change. */
  report(): string;
  /** Ends the tracing. After it, `report` gives the state at that moment. */
  stop(): void;
}

/**
 * Starts tracing holds, to find out why a pipeline has stopped. Call it before the pipeline is built.
 *
 * A line of the report that is not indented names the step that the others are waiting for. RxJS's own operators take
 * no holds, so they do not appear. Tracing covers the whole program, and takes a stack trace for each operator that is
 * created, so stop it when you are done. It costs nothing when off.
 *
 * ```text
 * mapPaced is busy and holds splitLines
 *   splitLines holds fromFile
 * ```
 *
 * @example
 * const trace = traceHolds();
 * process.once('beforeExit', () => console.error(trace.report()));
 */
export function traceHolds(): HoldTrace {
  const trace = new Trace();
  let lastReport: string | undefined;
  const report = (): string => lastReport ?? reportHolds(trace.holds);
  return {
    report,
    stop() {
      lastReport = report();
      trace.stop();
      trace.holds.clear();
    },
  };
}
