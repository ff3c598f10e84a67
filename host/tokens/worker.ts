import { parentPort } from 'node:worker_threads';
import { countTokens } from './count.ts';

parentPort?.on('message', (texts: string[]) => parentPort?.postMessage(texts.map(countTokens)));
