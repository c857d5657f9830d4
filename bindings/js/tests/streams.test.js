import assert from 'node:assert/strict';
import {test} from 'node:test';

import {decode, Decoder, decodeStream, encode, Encoder, encodeStream, PacketDecoder, PacketEncoder} from 'sone';

import {assertAbove, cut, cutAudio, decodeByFfmpeg, joinBlocks, music, snr} from './support.js';

const audio = music(1.5);
const format = {sampleRate: 44100, numberOfChannels: 2};
const ODD_SIZES = [1, 7, 1000, 20011];

async function encodeInPieces(options) {
  const encoder = await Encoder.create({...format, ...options});
  return Buffer.concat([...cutAudio(audio, ODD_SIZES).map((piece) => encoder.write(piece)), encoder.finish()]);
}

test('a buffered Encoder gives the bytes of encode(), however its input is cut', async () => {
  for (const codec of ['aac', 'mp3']) {
    assert.deepEqual(await encodeInPieces({codec, buffered: true}), Buffer.from(await encode(audio, {codec})));
  }
});

test('an Encoder that cannot revise its bytes still makes a file that plays', async () => {
  const bytes = await encodeInPieces({bitrate: 128000});
  const {channelData} = await decode(bytes);
  assert.equal(channelData[0].length, audio.channelData[0].length);
  assertAbove(snr(audio.channelData, channelData), 20);

  const adts = {container: 'adts', bitrate: 128000};
  const {delay} = await Encoder.create({...format, ...adts});
  assertAbove(snr(audio.channelData, decodeByFfmpeg(await encodeInPieces(adts), 2), delay), 20);
});

test('a Decoder gives the samples of decode(), however its input is cut', async () => {
  for (const options of [{codec: 'mp3'}, {codec: 'aac'}, {codec: 'he-aac-v2', container: 'adts'}]) {
    const bytes = await encode(audio, options);
    const decoder = await Decoder.create();
    assert.equal(decoder.info, undefined);
    const blocks = [...cut(bytes, [1, 7, 1000]).flatMap((piece) => decoder.write(piece)), ...decoder.finish()];
    assert.deepEqual(joinBlocks(blocks), (await decode(bytes)).channelData);
    assert.equal(decoder.info.codec, options.codec);
  }
});

test('a Decoder starts a new block where the format changes', async () => {
  const parts = await Promise.all([audio, music(1, 1, 32000)].map((part) => encode(part, {codec: 'mp3'})));
  const decoder = await Decoder.create();
  const blocks = decoder.write(Buffer.concat(parts));
  assert.deepEqual(blocks.map((block) => [block.sampleRate, block.channelData.length]), [[44100, 2], [32000, 1]]);
});

test('streams transcode through a pipe, and pass on damage and errors', async () => {
  const mp3 = await encode(audio, {codec: 'mp3', bitrate: 256000});
  const transcode = (bytes, decoding) =>
    new Response(new Blob([bytes]).stream().pipeThrough(decoding).pipeThrough(encodeStream())).arrayBuffer();
  assertAbove(snr(audio.channelData, (await decode(await transcode(mp3, decodeStream()))).channelData), 20);

  const decoding = decodeStream();
  await transcode(mp3.subarray(0, 30000), decoding);
  assert.equal(decoding.info.codec, 'mp3');
  assert.equal(decoding.damage.truncated, true);
  await assert.rejects(transcode(new Uint8Array(5000), decodeStream()), {code: 'invalid-data'});
});

for (const [codec, name] of [['aac', 'mp4a.40.2'], ['he-aac', 'mp4a.40.5'], ['mp3', 'mp3']]) {
  test(`${codec} packets follow each other without a gap, and decode with their configuration`, async () => {
    const encoder = await PacketEncoder.create({...format, codec, bitrate: 96000});
    const packets = [...encoder.write(audio), ...encoder.finish()];
    assert.equal(encoder.decoderConfig.codec, name);
    assert.equal(packets.length * encoder.frameLength, encoder.delay + audio.channelData[0].length + encoder.padding);
    const end = packets.reduce((time, {timestamp, duration}) => {
      assert.equal(timestamp, time);
      return time + duration;
    }, 0);
    assert.equal(end, Math.round(packets.length * encoder.frameLength / 0.0441));

    const decoder = await PacketDecoder.create(encoder.decoderConfig);
    assertAbove(snr(audio.channelData, joinBlocks(packets.map(({data}) => decoder.decode(data))), encoder.delay), 20);
  });
}

test('a PacketDecoder conceals what is lost or bad, and goes on after an error', async () => {
  const encoder = await PacketEncoder.create(format);
  const [{data}] = [...encoder.write(audio), ...encoder.finish()];
  const junk = new Uint8Array(40).fill(0x55);
  const decoder = await PacketDecoder.create(encoder.decoderConfig);
  assert.equal(decoder.conceal(), undefined);
  assert.throws(() => decoder.decode(junk), {name: 'SoneError'});
  const first = decoder.decode(data);
  assert.equal(first.concealed, false);
  for (const standIn of [decoder.decode(junk), decoder.conceal()]) {
    assert.deepEqual([standIn.concealed, standIn.channelData[0].length], [true, 1024]);
  }
  decoder.reset();
  const again = decoder.decode(data);  // the same, but for substituted noise
  assert.ok(again.channelData[0].every((sample, i) => Math.abs(sample - first.channelData[0][i]) < 1e-2));
  await assert.rejects(PacketDecoder.create({codec: 'mp4a.40.2'}), /need a description/);
  await assert.rejects(PacketDecoder.create({codec: 'opus'}), {code: 'unsupported'});
});

test('a live encoder keeps up with its input, and changes its bitrate', async () => {
  const encoder = await PacketEncoder.create({...format, codec: 'mp3', bitrate: 64000, live: true});
  const before = encoder.write(music(0.5));
  assertAbove(before.length, 12);
  assert.throws(() => encoder.setBitrate(1), {code: 'invalid-argument'});
  encoder.setBitrate(128000);
  assert.equal(Math.round(encoder.write(audio).at(-1).data.length / before.at(-1).data.length), 2);
});

test('an encoder refuses audio of another format, and any call once it is finished or closed', async () => {
  const encoder = await Encoder.create(format);
  assert.throws(() => encoder.write(music(0.1, 1)), /1 channels at 44100 Hz/);
  assert.throws(() => encoder.write(music(0.1, 2, 48000)), /2 channels at 48000 Hz/);
  encoder.finish();
  encoder.close();
  assert.throws(() => encoder.write(audio), /finish\(\) has been called/);
  const decoder = await Decoder.create();
  decoder.close();
  assert.throws(() => decoder.write(new Uint8Array(1)), /close\(\) has been called/);
});

test('AAC-ELD gives a packet for each frame at once, of one size without a reservoir', async () => {
  const options = {codec: 'aac-eld', bitrate: 58800, frameLength: 480, eldSbr: 'dual', reservoir: 0};
  const encoder = await PacketEncoder.create({...format, ...options});
  const packets = encoder.write(audio.channelData.map((plane) => plane.subarray(0, 3 * 960)));
  assert.deepEqual(packets.map(({data}) => data.length), [160, 160, 160]);
  assert.deepEqual([encoder.decoderConfig.codec, encoder.delay], ['mp4a.40.39', 608]);
});
