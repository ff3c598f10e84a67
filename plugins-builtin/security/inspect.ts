// What the rule and the action share.
import type { RawFile } from '../../sdk/internal/raw-file.ts';
import type { Check, Hit } from './checks/check.ts';
import { credential } from './checks/credential.ts';
import { hiddenInstruction } from './checks/hidden-instruction.ts';
import { hiddenUnicode } from './checks/hidden-unicode.ts';
import { remoteScript } from './checks/remote-script.ts';
import { isTestMaterial, sourceOf } from './source.ts';

const CHECKS = [hiddenUnicode, hiddenInstruction, remoteScript, credential];
const HITS_PER_CHECK = 50;
const RANK = { error: 0, warn: 1, info: 2 };

export function inspect(file: RawFile, text: string): (Hit & { check: Check })[] {
  const source = sourceOf(file, text);
  return CHECKS.flatMap((check) =>
    check
      .find(source)
      // The gravest first, so that a flood of notices cannot push one out.
      .sort((a, b) => RANK[a.severity] - RANK[b.severity])
      .slice(0, HITS_PER_CHECK)
      .map((hit) => ({ ...hit, check, ...(isTestMaterial(file) && { severity: 'info', isRemovable: false }) })),
  );
}
