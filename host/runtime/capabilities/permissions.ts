import type { Security } from '../../../spec/index.ts';
import { envPermission } from './env.ts';
import { limitsPermission } from './limits.ts';
import { networkPermission } from './network/permission.ts';
import { filesPermission } from './read-file.ts';
import { runnerPermission } from './runner.ts';

const PERMISSIONS = [networkPermission, envPermission, filesPermission, runnerPermission, limitsPermission];

/** One line for each thing asked for, such as `network: hooks.example.com`. */
export function permissionLines(security: Security = {}): string[] {
  return PERMISSIONS.flatMap(({ key, entries }) => entries(security).map((entry) => `${key}: ${entry}`));
}

export function needsGrant(security: Security | undefined): boolean {
  return permissionLines(security).length > 0;
}

export function explainPermissions(security: Security = {}): string[] {
  return PERMISSIONS.flatMap(({ entries, explain }) =>
    entries(security).length > 0 ? explain(entries(security)) : [],
  );
}

export function checkSecurity(security: Security = {}): { keys: (string | number)[]; message: string; fix: string }[] {
  return PERMISSIONS.flatMap(({ key, entries, check }) =>
    entries(security).flatMap((entry, index) => {
      const complaint = check?.(entry);
      return complaint ? { keys: [key, index], ...complaint } : [];
    }),
  );
}
