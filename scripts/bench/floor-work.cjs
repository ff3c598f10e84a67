const { hash } = require('node:crypto');
const { readdirSync, readFileSync } = require('node:fs');

/** @type {(folder: string) => string[]} */
const hashesIn = (folder) =>
  readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
    const path = `${folder}/${entry.name}`;
    if (entry.isDirectory()) return entry.name === '.skill-map' ? [] : hashesIn(path);
    return path.endsWith('.md') ? hash('sha256', readFileSync(path)) : [];
  });

console.log(hashesIn('.').length);
