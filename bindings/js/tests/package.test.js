import assert from 'node:assert/strict';
import {once} from 'node:events';
import {join} from 'node:path';
import {test} from 'node:test';
import {Worker} from 'node:worker_threads';
import {gzipSync} from 'node:zlib';

import {buildSync} from 'esbuild';
import {Decoder, encode, Encoder, info} from 'sone';

import {assertAbove, music, run, save} from './support.js';

function bundle(contents) {
  const stdin = {contents, resolveDir: import.meta.dirname};
  return buildSync({stdin, bundle: true, minify: true, format: 'esm', write: false}).outputFiles[0].contents;
}

test('gzipped, all of the package is within 600 kB, and the decoder within 250 kB', (context) => {
  const size = (entry, names = '*') => Math.round(gzipSync(bundle(`export ${names} from '${entry}'`)).length / 1000);
  const [all, decoder, encoder] = ['sone', 'sone/decoder', 'sone/encoder'].map((entry) => size(entry));
  context.diagnostic(`sone ${all} kB, sone/decoder ${decoder} kB, sone/encoder ${encoder} kB`);
  assertAbove(600, all);
  assertAbove(250, decoder);
  assertAbove(decoder + 1, size('sone', '{decode}'));
});

test('a bundle needs no other file, and runs in a worker', async () => {
  const script = bundle("export {encode} from 'sone'");
  const worker = new Worker(save('worker.mjs', `
    import {parentPort, workerData} from 'node:worker_threads';
    import {encode} from ${JSON.stringify(save('bundle.mjs', script))};
    parentPort.postMessage(await encode(workerData));`), {workerData: music(1)});
  const [bytes] = await once(worker, 'message');
  assert.equal((await info(bytes)).length, 44100);
});

test('the types accept the use of Web Audio and WebCodecs, and refuse mistakes', () => {
  const compiler = new URL('../bin/tsc', import.meta.resolve('typescript')).pathname;
  const flags = ['--ignoreConfig', '--noEmit', '--strict', '--module', 'nodenext', '--target', 'es2022'];
  assert.equal(`${run(process.execPath, [compiler, ...flags, join(import.meta.dirname, 'app/types.mts')])}`, '');
});

test('objects that nobody closes are freed, even in a loop that never rests', async () => {
  const audio = music(0.2);
  const mp3 = await encode(audio, {codec: 'mp3'});
  let peak = 0;
  // Together these would take several gigabytes.
  for (let i = 0; i < 1500; ++i) {
    (await Encoder.create({sampleRate: 44100, numberOfChannels: 2})).write(audio);
    (await Decoder.create()).write(mp3);
    peak = Math.max(peak, process.memoryUsage.rss());
  }
  assertAbove(500e6, peak);
});
