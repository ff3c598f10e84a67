import * as fc from 'fast-check';
import { afterAll, expect, test } from 'vitest';
import { trialCaller } from '../../host/plugins/compile/trial-call.ts';
import { readOutcomes } from '../../host/runtime/outcomes.ts';
import { decodeFrames, encodeFrame } from '../../host/sandbox/frames.ts';
import { openPack } from '../../host/sandbox/guest/pack.ts';
import { MemoryBudget } from '../../host/sandbox/memory-budget.ts';
import { isSandboxMessage } from '../../host/sandbox/protocol.ts';
import { SandboxProcess } from '../../host/sandbox/sandbox-process.ts';

const seeded = { seed: 20260101, numRuns: 200 };
const text = fc.string({ unit: 'binary' });
const asJson = (value) => JSON.parse(JSON.stringify(value));

test('frames arrive whole and in order, however the stream is cut', async () => {
  const frames = fc.array(fc.tuple(fc.dictionary(fc.string(), text), text));
  await fc.assert(
    fc.property(frames, fc.array(fc.integer({ min: 1, max: 40 }), { minLength: 1 }), (sent, cuts) => {
      const received = [];
      const feed = decodeFrames((header, payload) => received.push([header, payload]));
      for (let rest = Buffer.concat(sent.map(([header, payload]) => encodeFrame(header, payload))); rest.length > 0; ) {
        const size = cuts[rest.length % cuts.length];
        feed(rest.subarray(0, size));
        rest = rest.subarray(size);
      }
      expect(received).toEqual(asJson(sent));
    }),
    seeded,
  );
});

test("a pack's strings are read back in any order, however its text is cut", () => {
  const reads = fc.array(fc.nat(), { minLength: 1 });
  fc.assert(
    fc.property(fc.array(text, { minLength: 1 }), fc.integer({ min: 1, max: 9 }), reads, (strings, size, order) => {
      const pieces = strings.join('').match(new RegExp(`.{1,${size}}`, 'gs')) ?? [];
      const read = openPack(pieces, JSON.stringify(strings.map(({ length }) => length)));
      const indices = order.map((index) => index % strings.length);
      expect(indices.map(read)).toEqual(indices.map((index) => strings[index]));
    }),
    seeded,
  );
});

test('a frame over the limit is refused from its first bytes', async () => {
  await fc.assert(
    fc.property(fc.integer({ min: 100, max: 2 ** 32 - 1 }), (length) => {
      const prefix = Buffer.alloc(8);
      prefix.writeUInt32BE(length, 4);
      expect(() => decodeFrames(expect.unreachable, () => 100)(prefix)).toThrow(/over the limit/);
    }),
    seeded,
  );
});

test('a message with any field of the wrong type is not believed', async () => {
  const valid = [
    { type: 'done', id: 1, ms: 2, residentBytes: 4, memoryBytes: 3 },
    { type: 'failed', id: 1, ms: 2, residentBytes: 4, reason: 'timeout', fatal: true },
    { type: 'request', id: 1, ticket: 2 },
  ];
  await fc.assert(
    fc.property(fc.constantFrom(...valid), fc.nat(), fc.jsonValue(), (message, position, junk) => {
      const key = Object.keys(message)[position % Object.keys(message).length];
      fc.pre(typeof junk !== typeof message[key]);
      expect(isSandboxMessage(message)).toBe(true);
      expect(isSandboxMessage({ ...message, [key]: junk })).toBe(false);
    }),
    seeded,
  );
});

test('whatever a guest returns becomes outcomes or a failure', async () => {
  const result = fc.oneof(
    text,
    fc.json(),
    fc.array(fc.tuple(fc.constantFrom(0, 1), fc.jsonValue())).map(JSON.stringify),
  );
  await fc.assert(
    fc.property(result, (returned) => {
      const outcomes = [readOutcomes({ ok: true, ms: 0, memoryBytes: 0, result: returned }, 3)].flat();
      expect(outcomes.length).toBeGreaterThan(0);
      expect(outcomes.length).toBeLessThanOrEqual(3);
      for (const outcome of outcomes) if (!outcome.ok) expect(outcome.message).toBeTypeOf('string');
    }),
    seeded,
  );
});

const sandbox = new SandboxProcess({ memory: new MemoryBudget(() => 1024), requiresKernel: () => false });
afterAll(() => sandbox.close());

test('any JSON crosses the real sandbox and comes back the same', async () => {
  const call = trialCaller((sent) => sandbox.call(sent), 'echo');
  const code = '__register({ default: { run: (ctx) => ctx.sent } });';
  await fc.assert(
    fc.asyncProperty(fc.jsonValue({ stringUnit: 'binary', maxDepth: 5 }), async (sent) => {
      expect(await call({ module: 'echo', code, op: 'run', item: { sent } })).toEqual({
        ok: true,
        value: asJson(sent),
      });
    }),
    seeded,
  );
});
