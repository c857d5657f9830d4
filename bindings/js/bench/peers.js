// Usage: node bench/peers.js STEREO_FILE...
// Times the package beside wasm-media-encoders (LAME) and mpg123-decoder. FFmpeg joins the files at 44.1 kHz.
// The contestants take turns, and the best processor time of each counts.
import {execFileSync} from 'node:child_process';

import {MPEGDecoder} from 'mpg123-decoder';
import {decode, encode} from 'sone';
import {createMp3Encoder} from 'wasm-media-encoders';

const SAMPLE_RATE = 44100;
const ROUNDS = 5;

function readAudio(paths) {
  const channelData = ['FL', 'FR'].map((speaker) => {
    const flags = ['-af', `pan=mono|c0=${speaker}`, '-ar', SAMPLE_RATE, '-f', 'f32le', '-'];
    const read = (path) => execFileSync('ffmpeg', ['-v', 'error', '-i', path, ...flags], {maxBuffer: Infinity});
    return new Float32Array(new Uint8Array(Buffer.concat(paths.map(read))).buffer);
  });
  return {sampleRate: SAMPLE_RATE, channelData};
}

async function encodeByLame({channelData}, bitrate) {
  const encoder = await createMp3Encoder();
  encoder.configure({sampleRate: SAMPLE_RATE, channels: 2, bitrate: bitrate / 1000});
  const parts = [];
  for (let start = 0; start < channelData[0].length; start += SAMPLE_RATE) {
    parts.push(encoder.encode(channelData.map((plane) => plane.subarray(start, start + SAMPLE_RATE))).slice());
  }
  return Buffer.concat([...parts, encoder.finalize()]);
}

async function decodeByMpg123(bytes) {
  const decoder = new MPEGDecoder();
  await decoder.ready;
  decoder.decode(bytes);
  decoder.free();
}

async function processorSeconds(job) {
  const before = process.cpuUsage();
  await job();
  const {user, system} = process.cpuUsage(before);
  return (user + system) / 1e6;
}

if (process.argv.length < 3) throw new Error('name at least one stereo file');
const audio = readAudio(process.argv.slice(2));
const duration = audio.channelData[0].length / SAMPLE_RATE;

/** Prints the speed of the job, and how many times faster it is than each peer's. */
async function race(title, job, peers = {}) {
  const jobs = [job, ...Object.values(peers)];
  const best = jobs.map(() => Infinity);
  for (let round = 0; round < ROUNDS; ++round) {
    for (const [i, each] of jobs.entries()) best[i] = Math.min(best[i], await processorSeconds(each));
  }
  const ratios = Object.keys(peers).map((name, i) => `, ${(best[i + 1] / best[0]).toFixed(2)}x ${name}`);
  console.log(`${title.padEnd(32)}${(duration / best[0]).toFixed(0).padStart(5)}x real time${ratios.join('')}`);
}

console.log(`${duration.toFixed(0)} s of audio, Node ${process.version}`);
for (const bitrate of [128000, 192000]) {
  await race(`encode mp3, ${bitrate / 1000} kbit/s`, () => encode(audio, {codec: 'mp3', bitrate}),
    {'wasm-media-encoders': () => encodeByLame(audio, bitrate)});
  const mp3 = await encodeByLame(audio, bitrate);
  await race(`decode mp3, ${bitrate / 1000} kbit/s`, () => decode(mp3), {'mpg123-decoder': () => decodeByMpg123(mp3)});
}
for (const [codec, bitrate] of [['aac', 128000], ['he-aac', 64000]]) {
  await race(`encode ${codec}, ${bitrate / 1000} kbit/s`, () => encode(audio, {codec, bitrate}));
  const m4a = await encode(audio, {codec, bitrate});
  await race(`decode ${codec}, ${bitrate / 1000} kbit/s`, () => decode(m4a));
}
