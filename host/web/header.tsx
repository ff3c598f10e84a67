import { IconButton } from './parts/icon-button.tsx';
import { Link } from './parts/link.tsx';
import { number } from './parts/marks.tsx';
import { concernOf } from './plugins/health.ts';
import { issues, worstOf } from './state/graph.ts';
import { NO_FILTERS, place, type View } from './state/place.ts';
import { connection, project } from './state/project.ts';
import { switchTheme, theme } from './state/theme.ts';

const THEME_ICONS = {
  dark: 'M13.5 9.5a5.8 5.8 0 1 1-7-7 4.8 4.8 0 0 0 7 7z',
  light:
    'M8 5a3 3 0 1 0 0 6 3 3 0 0 0 0-6zM8 1v1M8 14v1M1 8h1M14 8h1M3 3l.8.8M12.2 12.2l.8.8M3 13l.8-.8M12.2 3.8l.8-.8',
};

export function Header() {
  const concerns = (project.value?.plugins ?? []).flatMap((plugin) => concernOf(plugin) ?? []);
  const otherTheme = theme.value === 'dark' ? 'light' : 'dark';
  return (
    <header class="top">
      <h1>
        <img src="/icon.svg" alt="" /> skill-map
      </h1>
      <nav aria-label="Views">
        <Tab view="graph" label="Graph" count={0} />
        <Tab view="issues" label="Issues" count={issues.value.length} tone={worstOf(issues.value)} />
        <Tab view="plugins" label="Plugins" count={concerns.length} tone={worstOf(concerns)} />
      </nav>
      <span class={`connection ${connection.value}`} role="status">
        {statusText()}
      </span>
      <IconButton label={`Switch to the ${otherTheme} theme`} path={THEME_ICONS[otherTheme]} onClick={switchTheme} />
    </header>
  );
}

function Tab({ view, label, count, tone }: { view: View; label: string; count: number; tone?: string | undefined }) {
  return (
    <Link to={{ view, ...NO_FILTERS }} isCurrent={place.value.view === view}>
      {label} {count > 0 && <span class={`pill ${tone}`}>{number(count)}</span>}
    </Link>
  );
}

function statusText(): string {
  const scannedAt = project.value?.scan.scannedAt;
  if (connection.value !== 'connected')
    return { connecting: 'Connecting…', scanning: 'Scanning…', offline: 'Offline' }[connection.value];
  if (!scannedAt) return 'Connected';
  const when = new Date(scannedAt);
  const isToday = when.toDateString() === new Date().toDateString();
  return `Scanned ${isToday ? when.toLocaleTimeString() : when.toLocaleString()}`;
}
