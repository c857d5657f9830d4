// Usage: node tools/build-page.js OUTPUT.html
// Puts the page, the report's part of it and all the code into one file, which also works without a server.
import {readFileSync, writeFileSync} from 'node:fs';
import {fileURLToPath} from 'node:url';

import {buildSync} from 'esbuild';

const pathOf = (name) => fileURLToPath(new URL(name, import.meta.url));
const read = (name) => readFileSync(pathOf(name), 'utf8');

function bundle(entry, define) {
  const options = {entryPoints: [pathOf(entry)], bundle: true, minify: true, target: 'es2022', write: false, define};
  return buildSync(options).outputFiles[0].text;
}

const parts = {
  style: `<style>\n${read('../../../apps/report/common.css')}${read('../page/style.css')}</style>`,
  recording: read('../../../apps/report/recording.html'),
  script: `<script>\n${bundle('../page/main.ts', {JOBS_SCRIPT: JSON.stringify(bundle('../page/jobs.ts'))})}</script>`,
};
writeFileSync(process.argv[2], read('../page/index.html').replace(/<!-- (\w+) -->/g, (_, name) => parts[name]));
