import assert from 'node:assert/strict';
import {execFileSync} from 'node:child_process';
import {mkdtempSync, rmSync, writeFileSync} from 'node:fs';
import {tmpdir} from 'node:os';
import {join, resolve} from 'node:path';

const root = resolve(import.meta.dirname, '../../..');
export const PROGRAM = process.env.SONE ?? join(root, 'build/sone');
export const PAGE = process.env.SONE_PAGE ?? join(root, 'build-js/index.html');
export const TEST_DATA = process.env.SONE_TEST_DATA ?? join(root, '../shared');

export const scratch = mkdtempSync(join(tmpdir(), 'sone-js-'));
process.on('exit', () => rmSync(scratch, {recursive: true, force: true}));

export function save(name, bytes) {
  writeFileSync(join(scratch, name), bytes);
  return join(scratch, name);
}

export function run(program, words, input) {
  return execFileSync(program, words, {input, maxBuffer: 1 << 30, stdio: 'pipe'});
}

/** Each channel has chords of its own, which swell so that no two stretches are alike. */
export function music(seconds, channels = 2, sampleRate = 44100) {
  const channelData = Array.from({length: channels}, (_, channel) => {
    const step = 2 * Math.PI * (220 + 70 * channel) / sampleRate;
    return Float32Array.from({length: Math.round(seconds * sampleRate)}, (_, i) =>
      0.2 * Math.sin(step * i) * Math.sin(7 * i / sampleRate + 1) + 0.1 * Math.sin(4.3 * step * i + (i / 9000) ** 2));
  });
  return {sampleRate, channelData};
}

export function planesOf(bytes, channels) {
  const pcm = new Float32Array(new Uint8Array(bytes).buffer);
  return Array.from({length: channels}, (_, channel) => {
    const plane = new Float32Array(pcm.length / channels);
    for (let i = 0; i < plane.length; ++i) plane[i] = pcm[i * channels + channel];
    return plane;
  });
}

export function decodeByFfmpeg(bytes, channels) {
  return planesOf(run('ffmpeg', ['-v', 'error', '-i', save('for-ffmpeg', bytes), '-f', 'f32le', '-']), channels);
}

/** A file of the type that the extension names. */
export function writeByFfmpeg(name, {sampleRate, channelData}) {
  const channels = channelData.length;
  const pcm = Float32Array.from({length: channels * channelData[0].length},
    (_, i) => channelData[i % channels][Math.floor(i / channels)]);
  const path = join(scratch, name);
  run('ffmpeg', ['-v', 'error', '-y', '-f', 'f32le', '-ar', sampleRate, '-ac', channels, '-i', '-', path], pcm);
  return path;
}

/** The lowest of any channel, in dB. The test must reach to the reference's end. */
export function snr(reference, test, delay = 0) {
  assert.equal(test.length, reference.length);
  return Math.min(...reference.map((plane, channel) => {
    let signal = 0;
    let noise = 0;
    plane.forEach((value, i) => {
      signal += value ** 2;
      noise += (value - test[channel][i + delay]) ** 2;
    });
    return 10 * Math.log10(signal / noise);
  }));
}

export function assertAbove(value, floor) {
  assert.ok(value > floor, `${value} is not above ${floor}`);
}

export function joinBlocks(blocks) {
  return blocks[0].channelData.map((_, channel) =>
    Float32Array.from(blocks.flatMap((block) => [...block.channelData[channel]])));
}

/** Cuts a typed array into pieces whose sizes repeat these. */
export function cut(array, sizes) {
  const pieces = [];
  for (let start = 0; start < array.length; start += pieces.at(-1).length) {
    pieces.push(array.subarray(start, start + sizes[pieces.length % sizes.length]));
  }
  return pieces;
}

export function cutAudio({channelData}, sizes) {
  const channels = channelData.map((plane) => cut(plane, sizes));
  return channels[0].map((_, piece) => channels.map((pieces) => pieces[piece]));
}
