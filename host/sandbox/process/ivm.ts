import type IsolatedVm from 'isolated-vm';

const addon = { exports: {} };
// The host has found the file, and names it as the only argument.
process.dlopen(addon, process.argv[2] ?? '');

export const { Callback, ExternalCopy, Isolate } = (addon.exports as { ivm: typeof IsolatedVm }).ivm;
