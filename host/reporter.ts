export type LogLevel = 'error' | 'warn' | 'info' | 'debug';

/** Where everything that is not a result goes. The CLI prints it on stderr. */
export type Reporter = (level: LogLevel, message: string) => void;

/** For a command that scans several times, and would repeat what each scan has to say. */
export function withoutRepeats(report: Reporter): Reporter {
  const said = new Set<string>();
  return (level, message) => {
    if (!said.has(message)) report(level, message);
    said.add(message);
  };
}
