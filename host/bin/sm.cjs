#!/usr/bin/env node
require('./hand-over.cjs').handOver(require.resolve('./start.cjs'));
