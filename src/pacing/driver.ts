import { Observable, type OperatorFunction } from 'rxjs';
import { type Accept, acceptBytes } from '../bytes/accept.js';
import type { ByteChunk } from '../bytes/bytes.js';
import { Burst, type Codec, DONE, type Output } from './codec.js';
import { Intake } from './intake.js';
import { Outlet } from './outlet.js';
import { labelOf } from './producer.js';

/**
 * Turns a codec into an operator, and owns subscription, error routing, re-entrancy and backpressure.
 * Empty input never reaches the codec, unless each value is a frame of its own.
 */
export function drive<In extends { length: number }, Out>(
  operator: string,
  accept: Accept<In>,
  createCodec: () => Codec<In, Out>,
  input: 'stream' | 'frames' = 'stream',
): OperatorFunction<unknown, Out> {
  const label = labelOf(operator);
  return (source) =>
    new Observable<Out>((subscriber) => {
      const codec = createCodec();
      const outlet = new Outlet(subscriber, label);
      let offset = 0;
      let output: Output<Out> | undefined;
      /** One step of look-ahead, so that an error need not wait on a hold when no output is before it. */
      let waiting: Burst<Out> | undefined;
      let ending: (() => void) | undefined;
      let finishing = false;
      let running = false;

      const fail = (error: unknown): void => {
        intake.disconnect();
        outlet.error(error);
      };

      const emit = (steps: Output<Out>): void => {
        while (!subscriber.closed) {
          if (waiting) {
            if (outlet.held || !outlet.burst(waiting.run) || subscriber.closed) return;
            waiting = undefined;
          }
          const { done, value } = steps.next();
          if (done) {
            output = undefined;
            if (value === DONE || finishing) {
              const thrown = intake.disconnect();
              if (thrown) throw thrown;
              outlet.complete();
            }
            return;
          }
          if (value instanceof Burst) waiting = value;
          else if (outlet.held) waiting = new Burst((emitOne) => emitOne(value) || true);
          else outlet.next(value);
        }
      };

      /** Returns whether there is room for more input. */
      const run = (): boolean => {
        if (running) return false;
        running = true;
        try {
          if (output) emit(output);
          if (!output && ending && !outlet.closed) {
            ending();
            if (output) emit(output);
          }
        } catch (error) {
          fail(error);
        }
        running = false;
        if (outlet.held && !subscriber.closed) intake.pause();
        return !outlet.held && !outlet.closed;
      };

      const intake = new Intake<In>({
        operator,
        accept,
        stage: outlet,
        next(chunk) {
          if (chunk.length === 0 && input === 'stream') return;
          output = codec.push(chunk, offset);
          offset += chunk.length;
          run();
        },
        complete() {
          ending = () => {
            finishing = true;
            output = codec.finish?.(offset) ?? [].values();
          };
          run();
        },
        error(error) {
          ending = () => fail(error);
          run();
        },
        overflow: fail,
      });

      const resume = (): void => {
        if (run()) intake.resume();
      };
      outlet.onResume = resume;
      outlet.onTeardown(() => {
        intake.close();
        codec.dispose?.();
      });
      intake.connect(source);
    });
}

export function driveBytes<Out>(
  operator: string,
  createCodec: () => Codec<Uint8Array, Out>,
): OperatorFunction<ByteChunk, Out> {
  return drive(operator, acceptBytes, createCodec);
}
