// What the host and its confined processes agree on about the kernel's layers.

export const KERNEL_LAYERS = {
  seccomp: 'the system call filter',
  limits: 'resource limits',
  landlock: 'Landlock for SQL',
} as const;

export type KernelLayer = keyof typeof KERNEL_LAYERS;

/** The layers that are off, each with the reason. */
export type MissingLayers = Partial<Record<KernelLayer, string>>;

/** With this argument, a process that lacks a layer ends with `UNCONFINED_EXIT` before it reads any input. */
export const REQUIRE_KERNEL = '--require-kernel';
export const UNCONFINED_EXIT = 78;

export function describeMissing(missing: MissingLayers): string {
  const layers = Object.keys(KERNEL_LAYERS) as KernelLayer[];
  const byReason = Map.groupBy(
    layers.filter((layer) => missing[layer] !== undefined),
    (layer) => missing[layer],
  );
  return [...byReason]
    .map(([reason, group]) => `${group.map((layer) => KERNEL_LAYERS[layer]).join(', ')} (${reason})`)
    .join('; ');
}

export function describeLayers(missing: MissingLayers): string {
  const on = Object.entries(KERNEL_LAYERS).flatMap(([layer, name]) => (layer in missing ? [] : name));
  const off = describeMissing(missing);
  return [on.length > 0 && `on: ${on.join(', ')}`, off && `off: ${off}`].filter(Boolean).join('; ');
}
