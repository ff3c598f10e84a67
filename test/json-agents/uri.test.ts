import { expect, test } from 'vitest';
import { parseAgentUri, wellKnownUrl } from '../../plugins-builtin/json-agents/uri.ts';

test.each([
  ['ajson://tea.example/agents/brewer', 'tea.example/.well-known/agents/brewer.agents.json'],
  ['AJSON://Tea.Example/shop/Brewer/v1.2.3', 'tea.example/.well-known/agents/shop/Brewer/v1.2.3.agents.json'],
  ['ajson://localhost:8080/a.agents.json?b=1#node/c', 'localhost:8080/.well-known/agents/a.agents.json?b=1'],
  ['ajson://[::1]/green%20tea', '[::1]/.well-known/agents/green%20tea.agents.json'],
])('%s', (uri, url) => expect(wellKnownUrl(parseAgentUri(uri))).toBe(`https://${url}`));

test.each([
  ['https://tea.example/a', 'does not start'],
  ['ajson://me:pw@tea.example/a', 'credentials'],
  ['ajson:///a', 'host'],
  ['ajson://tea.example:99999/a', 'port'],
  ['ajson://tea.example', 'needs a path'],
  ['ajson://tea.example/a b', 'percent-encoded'],
  ['ajson://tea.example/a%zz', 'percent-encoded'],
  ...['..', '.', '%2E%2e', '%252e%252e', '..;', 'a%2fb', 'a\\b', '%00'].map((part) => [
    `ajson://tea.example/${part}/a`,
    'leave',
  ]),
])('%s is refused', (uri, reason) => expect(parseAgentUri(uri).fault).toContain(reason));
