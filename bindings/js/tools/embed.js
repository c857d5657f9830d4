// Usage: node tools/embed.js MODULE.wasm OUTPUT.ts
// Turns a WebAssembly module into the text that src/instance.ts loads.
import {mkdirSync, readFileSync, writeFileSync} from 'node:fs';
import {dirname} from 'node:path';
import {gzipSync} from 'node:zlib';

const [input, output] = process.argv.slice(2);
const text = gzipSync(readFileSync(input), {level: 9}).toString('base64');
mkdirSync(dirname(output), {recursive: true});
writeFileSync(output, `export default '${text}' as string;\n`);
