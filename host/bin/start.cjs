// The first code on the pinned Node.
const { enableCompileCache } = require('node:module');
const { join } = require('node:path');

// Node's default is the shared temporary folder, where another user could plant compiled code.
enableCompileCache(join(require('node:os').homedir(), '.skill-map', 'cache', 'node'));
require(join(__dirname, '..', '..', 'dist', 'cli.js'));
