// `npm start` scans the example project. With arguments it runs sm: there, or where npm was called from if that is elsewhere.
const { dirname, join } = require('node:path');

const root = dirname(__dirname);
const calledFrom = process.env.INIT_CWD ?? root;
const hasArguments = process.argv.length > 2;
process.chdir(hasArguments && calledFrom !== root ? calledFrom : join(root, 'examples', 'project'));
if (!hasArguments) process.argv.push('scan');
require('../host/bin/sm.cjs');
