import { useErrorBoundary } from 'preact/hooks';
import { messageOf } from '../../sdk/internal/values.ts';
import { GraphView } from './graph/graph-view.tsx';
import { Header } from './header.tsx';
import { IssuesView } from './issues-view.tsx';
import { Notice } from './parts/blocks.tsx';
import { Message } from './parts/marks.tsx';
import { PluginsView } from './plugins/plugins-view.tsx';
import { place } from './state/place.ts';
import { connection, fetchError, project, refresh, scanError } from './state/project.ts';

const VIEWS = { graph: GraphView, issues: IssuesView, plugins: PluginsView };

export function App() {
  const [error] = useErrorBoundary();
  if (error) {
    return (
      <Notice
        title="This scan cannot be shown"
        text={`${messageOf(error)}. Run \`sm scan\`; \`sm doctor\` tells whether the database is damaged.`}
      >
        <a href="/">Start again</a>
      </Notice>
    );
  }
  return (
    <>
      <Header />
      <Trouble />
      <main>
        <CurrentView />
      </main>
    </>
  );
}

/** What is wrong while an earlier result is still on show. */
function Trouble() {
  const text =
    connection.value === 'offline'
      ? 'The server has stopped. Run `sm serve` again, and this page will catch up.'
      : (scanError.value && `The last scan failed: ${scanError.value}`) || fetchError.value;
  if (!text || !project.value) return null;
  return (
    <p class="trouble" role="alert">
      <Message text={text} />
    </p>
  );
}

function CurrentView() {
  const { view } = place.value;
  if (!project.value) {
    if (!fetchError.value) return <Notice title="Loading…" />;
    return (
      <Notice title="The project cannot be loaded" text={fetchError.value}>
        <button type="button" onClick={refresh}>
          Try again
        </button>
      </Notice>
    );
  }
  if (view !== 'plugins' && project.value.scan.scannedAt === 0) {
    const text = 'The graph appears when the first scan ends. With `--no-watcher`, run `sm scan` and reload this page.';
    return <Notice title={connection.value === 'scanning' ? 'Scanning…' : 'No scan yet'} text={text} />;
  }
  const View = VIEWS[view];
  return <View />;
}
