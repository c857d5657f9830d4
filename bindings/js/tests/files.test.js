import assert from 'node:assert/strict';
import {readFileSync} from 'node:fs';
import {test} from 'node:test';

import {compare, decode, encode, info, nearestSampleRate} from 'sone';

import {assertAbove, decodeByFfmpeg, music, PROGRAM, run, save, snr, writeByFfmpeg} from './support.js';

const audio = music(1.5);
const length = audio.channelData[0].length;

for (const [codec, bitrate, container] of [['aac', 128000, 'mp4'], ['he-aac', 64000, 'mp4'], ['mp3', 192000, 'mpa']]) {
  test(`${codec} comes back unshifted and at its length, also through FFmpeg`, async () => {
    const bytes = await encode(audio, {codec, bitrate});
    const decoded = await decode(bytes);
    assert.equal(decoded.channelData[0].length, length);
    assert.equal(decoded.damage, undefined);
    assertAbove(snr(audio.channelData, decoded.channelData), 20);
    assertAbove(snr(audio.channelData, decodeByFfmpeg(bytes, 2)), 20);
    const {bitrate: measured, ...facts} = await info(bytes);
    assert.deepEqual(facts, {codec, container, sampleRate: 44100, numberOfChannels: 2, channelMask: 3, length});
    assert.ok(Math.abs(measured / bitrate - 1) < 0.1);
  });
}

test('every name of a codec and a container means what it does to the program', async () => {
  const pairs = [
    ['mp1', 'mpa'], ['mp2', 'mpa'], ['aac-main', 'adts'], ['aac-ssr', 'adif'], ['he-aac-v2', 'latm'], ['aac-ld', 'mp4'],
  ];
  for (const [codec, container] of pairs) {
    const bytes = await encode(audio, {codec, container});
    const programs = JSON.parse(run(PROGRAM, ['info', '--json', save('named', bytes)]));
    for (const found of [await info(bytes), [programs].flat()[0]]) {
      assert.deepEqual([found.codec, found.container], [codec, container]);
    }
  }
});

test('the settings reach the encoder', async () => {
  const size = async (options) => (await encode(audio, options)).length;
  assertAbove(await size({quality: 8}), await size({}));
  assertAbove(await size({}), await size({quality: 2}));
  assertAbove(await size({}), await size({bandwidth: 1000}));
  const plain = await encode(audio, {bitrate: 96000});
  for (const other of [{effort: 'fast'}, {effort: 'best'}, {bitrateMode: 'average'}, {fragmentMs: 200}]) {
    assert.notDeepEqual(await encode(audio, {bitrate: 96000, ...other}), plain);
  }
});

test('each of six channels keeps its speaker, and they mix down', async () => {
  const surround = music(1, 6, 48000);
  surround.channelData[3] = surround.channelData[3].map((_, i) => 0.3 * Math.sin(i / 200));
  const bytes = await encode({...surround, channelMask: 0x3F}, {bitrate: 384000});
  assertAbove(snr(surround.channelData, decodeByFfmpeg(bytes, 6)), 15);
  const decoded = await decode(bytes);
  assertAbove(snr(surround.channelData, decoded.channelData), 15);
  assert.equal(decoded.channelMask, 0x3F);
  assert.equal((await decode(bytes, {downmix: 'mono'})).channelData.length, 1);
});

test('no samples and one sample survive', async () => {
  for (const codec of ['aac', 'mp3']) {
    for (const samples of [0, 1]) {
      const bytes = await encode({sampleRate: 48000, channelData: [new Float32Array(samples)]}, {codec});
      assert.deepEqual((await decode(bytes)).channelData.map((plane) => plane.length), [samples]);
    }
  }
});

test('a file may be a view, a buffer or a Blob, and a part of it decodes as in the whole', async () => {
  const bytes = await encode(audio, {codec: 'mp3'});
  const whole = await decode(bytes);
  for (const file of [Buffer.concat([Buffer.alloc(3), bytes]).subarray(3), bytes.buffer, new Blob([bytes])]) {
    assert.deepEqual(await decode(file), whole);
  }
  for (const [start, end] of [[0, 1], [30001, 40000], [60000, 1e9], [5, 5]]) {
    const part = await decode(bytes, {start, end});
    assert.deepEqual(part.channelData, whole.channelData.map((plane) => plane.slice(start, end)));
  }
  assertAbove((await decode(bytes, {gapless: false})).channelData[0].length, length);
});

test('damage is reported, or refused if strict', async () => {
  const bytes = (await encode(audio, {codec: 'mp3', bitrate: 128000})).subarray(0, 15000);
  const {damage, channelData} = await decode(bytes);
  assert.equal(damage.truncated, true);
  assert.match(damage.cause, /\w+ \w+/);
  assertAbove(channelData[0].length, 30000);
  await assert.rejects(decode(bytes, {strict: true}), {name: 'SoneError', code: 'invalid-data'});
});

test('mono that turns to stereo fills both channels, and a change of rate is refused', async () => {
  const joined = async (...parts) =>
    Buffer.concat(await Promise.all(parts.map((part) => encode(part, {codec: 'mp3'}))));
  const [left, right] = (await decode(await joined(music(1, 1), audio))).channelData;
  assert.equal(left.length, 44100 + length);
  assert.deepEqual(left.subarray(0, 44100), right.subarray(0, 44100));
  assertAbove(snr(audio.channelData, [left, right], 44100), 15);
  await assert.rejects(decode(await joined(audio, music(1, 2, 32000))), {code: 'unsupported', message: /32000 Hz/});
});

test('progress rises to 1, and its callback can stop the work', async () => {
  const fractions = [];
  await encode(audio, {onProgress: (fraction) => fractions.push(fraction)});
  assertAbove(fractions.length, 3);
  assert.deepEqual(fractions, [...new Set(fractions)].sort());
  assert.equal(fractions.at(-1), 1);
  await assert.rejects(encode(audio, {onProgress: () => assert.fail('enough')}), /enough/);
});

test('a wrong value is refused by name, and never reinterpreted', async () => {
  const withPlanes = (...channelData) => ({sampleRate: 44100, channelData});
  const refusals = [
    [() => encode(audio.channelData), TypeError, /AudioBuffer or \{sampleRate, channelData\}/],
    [() => encode(withPlanes(new Int16Array(9))), TypeError, /Float32Array, not Int16Array/],
    [() => encode(withPlanes(new Float32Array(9), new Float32Array(8))), 'invalid-argument', /has 8 samples/],
    [() => encode(withPlanes()), 'invalid-argument', /channel/],
    [() => encode(withPlanes(Float32Array.of(0, NaN))), 'invalid-data', /sample 1 of channel 1 is NaN/],
    [() => encode({...audio, sampleRate: 44100.5}), 'invalid-argument', /whole number/],
    [() => encode({...audio, sampleRate: 96000}, {codec: 'mp3'}), 'invalid-argument', /96000/],
    [() => encode(audio, {bitRate: 128000}), TypeError, /no option "bitRate"/],
    [() => encode(audio, {bitrate: '128k'}), TypeError, /bitrate must be a number, not "128k"/],
    [() => encode(audio, {bitrate: 128}), 'invalid-argument', /bit\/s/],
    [() => encode(audio, {bitrate: 2 ** 32 + 128000}), 'invalid-argument', /whole number/],
    [() => encode(audio, {bitrate: 128000, quality: 5}), 'invalid-argument', /not both/],
    [() => encode(audio, {codec: 'opus'}), TypeError, /codec must be one of/],
    [() => encode(audio, {codec: 'mp3', container: 'adts'}), 'invalid-argument', /adts/],
    [() => decode('song.mp3'), TypeError, /must be bytes/],
    [() => decode(new Uint8Array()), 'invalid-data', /\w/],
    [() => decode(readFileSync(writeByFfmpeg('pcm.wav', audio))), 'unsupported', /WAV/],
    [() => decode(new Uint8Array(), {start: 2, end: 1}), 'invalid-argument', /before start/],
    [() => compare(audio, audio), 'invalid-argument', /48000 Hz/],
    [() => compare(music(1, 1, 48000), music(1, 2, 48000)), 'invalid-argument', /channels/],
  ];
  for (const [call, kind, message] of refusals) {
    await assert.rejects(call, kind === TypeError ? {name: 'TypeError', message} : {code: kind, message}, `${call}`);
  }
});

test('nearestSampleRate() names a rate that the codec has', async () => {
  assert.equal(await nearestSampleRate('mp3', 96000), 48000);
  assert.equal(await nearestSampleRate('aac', 96000), 96000);
});

test('compare() agrees with the program, and finds the delay', async () => {
  const reference = music(2, 2, 48000);
  const coded = await decode(await encode(reference, {codec: 'mp2', bitrate: 64000}));
  const files = [writeByFfmpeg('reference.wav', reference), writeByFfmpeg('coded.wav', coded)];
  const [programs] = [JSON.parse(run(PROGRAM, ['compare', '--json', ...files]))].flat();
  const {odg, nmr, snr, delay} = await compare(reference, coded);
  assertAbove(delay, 0);
  assert.equal(delay, programs.delay_samples);
  for (const difference of [odg - programs.odg, nmr - programs.nmr_db, snr - programs.snr_db]) {
    assertAbove(0.1, Math.abs(difference));
  }

  const silence = {sampleRate: 48000, channelData: [new Float32Array(48000)]};
  const ungraded = await compare(silence, silence);
  assert.equal(ungraded.odg, undefined);
  assert.match(ungraded.whyNoGrade, /silent/);
});
