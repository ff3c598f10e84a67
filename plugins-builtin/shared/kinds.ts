import type { KindDeclaration } from 'skill-map-host/sdk';

const LOOKS = {
  skill: { label: 'Skills', color: '#0f9d6b', colorDark: '#34d399' },
  agent: { label: 'Agents', color: '#2f6fed', colorDark: '#6ea8ff' },
  command: { label: 'Commands', color: '#d97706', colorDark: '#fbbf24' },
  hook: { label: 'Hooks', color: '#9333ea', colorDark: '#c084fc' },
  manifest: { label: 'Manifests', color: '#be185d', colorDark: '#f472b6' },
  note: { label: 'Notes', color: '#7b8794', colorDark: '#9aa5b1' },
};

/** A kind looks the same on every platform. Each provider keeps its own schemas in `schemas/`. */
export function declareKinds(...kinds: (keyof typeof LOOKS)[]): Record<string, KindDeclaration> {
  const declare = (kind: keyof typeof LOOKS) => ({
    schema: `schemas/${kind}.json`,
    defaultRefreshAction: `core/${kind === 'manifest' ? 'note' : kind}-summarizer`,
    ui: LOOKS[kind],
  });
  return Object.fromEntries(kinds.map((kind) => [kind, declare(kind)]));
}
