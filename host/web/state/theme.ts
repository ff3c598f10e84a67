import { effect, signal } from '@preact/signals';

const SAVED_AS = 'skill-map.theme';
const systemIsDark = matchMedia('(prefers-color-scheme: dark)');

function preferred(): 'light' | 'dark' {
  const saved = localStorage.getItem(SAVED_AS);
  if (saved === 'light' || saved === 'dark') return saved;
  return systemIsDark.matches ? 'dark' : 'light';
}

export const theme = signal(preferred());

systemIsDark.addEventListener('change', () => {
  theme.value = preferred();
});
effect(() => {
  document.documentElement.style.colorScheme = theme.value;
});

/** Switching back to the system's theme follows the system again. */
export function switchTheme(): void {
  theme.value = theme.value === 'dark' ? 'light' : 'dark';
  if ((theme.value === 'dark') === systemIsDark.matches) localStorage.removeItem(SAVED_AS);
  else localStorage.setItem(SAVED_AS, theme.value);
}
