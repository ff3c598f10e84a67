import { anyObject, choice, closed, dateTime, open, text, texts } from './build.ts';

export const ENVELOPE = closed(
  {
    ...texts('reply_to', 'intent'),
    metadata: open({ ...texts('content_type', 'trace_id'), priority: choice('low', 'normal', 'high') }),
    security: closed(texts('signature', 'key_id')),
    extensions: anyObject,
  },
  {
    ...texts('id', 'from'),
    to: { type: ['string', 'array'], items: text },
    timestamp: dateTime,
    payload: { type: ['string', 'object', 'array'] },
  },
);
