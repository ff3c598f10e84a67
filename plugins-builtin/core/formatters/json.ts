import { defineFormatter } from 'skill-map-host/sdk';
import { toJson } from './edges.ts';

export default defineFormatter({
  id: 'json',
  version: '1.0.0',
  description: 'The nodes, links and issues as JSON.',
  formatId: 'json',
  contentType: 'application/json',
  format: ({ nodes, links, issues }) => toJson({ nodes, links, issues }),
});
