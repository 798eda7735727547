import { sleep } from '../support/streams.js';

/**
 * Resolves once a spied source has started and then stopped. Both ends of the connection share this event loop, so a
 * source that is free to go on does so within a few turns, however slow the machine.
 */
export async function stalled(source) {
  for (let idleTurns = 0; idleTurns < 20;) {
    const before = source.bytes;
    await sleep();
    idleTurns = before > 0 && source.bytes === before ? idleTurns + 1 : 0;
  }
}
