import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { checkManifest } from '../../host/plugins/manifest.ts';
import { decodeText } from '../../host/text/decode.ts';

const seeded = { seed: 20260102, numRuns: 300 };
const VALID = { id: 'tea', version: '1.0.0', specCompat: '^1.0.0', extensions: ['a.js'] };
const check = (fields) => checkManifest(JSON.stringify({ ...VALID, ...fields }, null, 2), 'tea').diagnostics;

test('any text gives a manifest or diagnostics with a line and a fix', async () => {
  const whole = JSON.stringify(VALID, null, 2);
  const damaged = fc
    .tuple(fc.nat(whole.length), fc.nat(5), fc.string({ maxLength: 3 }))
    .map(([at, cut, junk]) => whole.slice(0, at) + junk + whole.slice(at + cut));
  const keys = fc.constantFrom(...Object.keys(VALID), 'storage', 'security', 'granularity', '__proto__');
  const retyped = fc
    .tuple(keys, fc.jsonValue())
    .map(([key, value]) => JSON.stringify({ ...VALID, [key]: value }, null, 2));
  await fc.assert(
    fc.property(fc.oneof(fc.string(), fc.json(), damaged, retyped), (text) => {
      const { manifest, diagnostics } = checkManifest(text, 'tea');
      expect(manifest !== null || diagnostics.length > 0).toBe(true);
      for (const { line, fix } of diagnostics) {
        expect(line).toBeGreaterThanOrEqual(1);
        expect(line).toBeLessThanOrEqual(text.split('\n').length);
        expect(fix).not.toBe('');
      }
    }),
    seeded,
  );
});

test('an unknown key under `security` is never accepted', async () => {
  await fc.assert(
    fc.property(fc.string(), fc.jsonValue(), (key, value) => {
      fc.pre(!['network', 'env', 'files', 'runner', 'limits', 'reason'].includes(key));
      expect(check({ security: { [key]: value } })).toMatchObject([{ code: 'manifest-invalid' }]);
    }),
    seeded,
  );
});

test('a manifest reads the same in any encoding and with any line ends', async () => {
  const encodings = [
    (text) => Buffer.from(`\uFEFF${text}`),
    (text) => Buffer.from(`\uFEFF${text}`, 'utf16le'),
    (text) => Buffer.from(text, 'utf16le').swap16(),
  ];
  await fc.assert(
    fc.property(
      fc.string({ unit: 'grapheme' }),
      fc.constantFrom(...encodings),
      fc.constantFrom('\n', '\r\n', '\r'),
      (description, encode, lineEnd) => {
        const bytes = encode(JSON.stringify({ ...VALID, description }, null, 2).replaceAll('\n', lineEnd));
        expect(checkManifest(decodeText(bytes)).manifest).toEqual({ ...VALID, description });
      },
    ),
    seeded,
  );
});

test.each([
  ['{\n  "id": "tea",\n}', 2, /trailing comma/],
  ['{\n  // mine\n  "id": "tea"\n}', 2, /comment/],
  ['{\n\n  “id”: "tea"\n}', 3, /straight double quotes/],
  ['', 1, /empty/],
])('%j is refused at its line', (text, line, message) => {
  expect(checkManifest(text).diagnostics).toMatchObject([
    { code: 'manifest-syntax', line, message: expect.stringMatching(message) },
  ]);
});

test.each(['^1.0.0', '^0.16.0', '~0.14.1', '0.12.x', '*', '>=0.3.0'])('specCompat %s passes', (specCompat) => {
  expect(check({ specCompat })).toEqual([]);
});

test.each([
  [{ specCompat: '^2.0.0' }, 'incompatible-spec', /needs spec/],
  [{ specCompat: '^0.2.0' }, 'incompatible-spec', /spec 0\.2.*detector to extractor/],
  [{ specCompat: 'soon' }, 'manifest-invalid', /not a version range/],
  [{ id: 'coffee' }, 'id-mismatch', /`coffee`.*`tea`/],
  [{ extensions: undefined, catalogCompat: '^1.0.0' }, 'later-layout', /later folder layout/],
  [{ storage: { mode: 'sql' } }, 'manifest-invalid', /`storage.mode` must be one of kv, dedicated/],
  [{ security: { netwrok: [] } }, 'manifest-invalid', /Did you mean `network`/],
  [{ security: { network: ['*.example.com'] } }, 'security-invalid', /not a host or an origin/],
  [{ security: { network: ['https://example.com/hook'] } }, 'security-invalid', /no path/],
  [{ security: { files: ['../*.json'] } }, 'security-invalid', /outside the project/],
])('%j is %s', (fields, code, says) => {
  const [first] = check(fields);
  expect(first.code).toBe(code);
  expect(`${first.message} ${first.fix}`).toMatch(says);
});
