export type LogLevel = 'error' | 'warn' | 'info' | 'debug';

/** Where everything that is not a result goes. The CLI prints it on stderr. */
export type Reporter = (level: LogLevel, message: string) => void;
