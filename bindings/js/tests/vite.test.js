import assert from 'node:assert/strict';
import {join} from 'node:path';
import {after, test} from 'node:test';

import {build, preview} from 'vite';

import {open} from './browser.js';
import {assertAbove, joinBlocks, music, scratch, snr} from './support.js';

const config = {root: join(import.meta.dirname, 'app'), logLevel: 'error', build: {outDir: join(scratch, 'site')}};
await build(config);
const server = await preview({...config, preview: {host: '127.0.0.1', port: 0}});
after(() => server.close());

const page = await open(server.resolvedUrls.local[0]);
const audio = music(1);
const inPage = (name, ...values) => page.evaluate(([name, values]) => globalThis[name](...values), [name, values]);

for (const codec of ['aac', 'he-aac', 'mp3']) {
  test(`in a Vite build, ${codec} from an AudioBuffer is read by sone in a worker, and by Chromium`, async () => {
    const {sone, browser} = await inPage('roundTrip', audio, {codec, bitrate: 96000});
    assert.equal(sone[0].length, 44100);
    assertAbove(snr(audio.channelData, sone), 20);
    assertAbove(snr(audio.channelData, browser), 20);
  });

  test(`WebCodecs takes the packets and the configuration of ${codec} as they are`, async () => {
    const {blocks, delay} = await inPage('throughWebCodecs', audio, {codec, bitrate: 96000});
    assertAbove(snr(audio.channelData, joinBlocks(blocks), delay), 20);
  });
}

test('Chromium frees the encoders that nobody closes', () => assert.doesNotReject(inPage('forgetEncoders', 400)));
