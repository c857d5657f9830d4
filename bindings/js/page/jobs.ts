// The page's long jobs, which run in a worker.
import {decode, Encoder, nearestSampleRate, type CodingOptions, type Comparison, type PlanarAudio} from 'sone';

import {lengthOf, piecesOf} from '../dist/audio.js';
import {load} from '../dist/instance.js';
import {MeterInstance} from '../dist/meter-instance.js';
import recorderCode from './generated/recorder.js';

export interface RoundTrip {
  bytes: Uint8Array<ArrayBuffer>;
  encodingSeconds: number;
  /** As long as the input, and aligned with it. */
  decoded: PlanarAudio;
}

export interface Measurement {
  comparison: Comparison;
  /** For the report's showRecording(). */
  recording: unknown;
}

interface RecorderExports {
  startRecording(channels: number): void;
  recordingJson(): number;
}

function showProgress(fraction: number): void {
  postMessage({fraction});
}

async function roundTrip(audio: PlanarAudio, options: CodingOptions): Promise<RoundTrip> {
  const {sampleRate, channelData, channelMask} = audio;
  const format = {sampleRate, numberOfChannels: channelData.length, channelMask};
  const encoder = await Encoder.create({...options, ...format, buffered: true});
  const length = lengthOf(channelData);
  const began = performance.now();
  let written = 0;
  for (const piece of piecesOf(channelData)) {
    encoder.write(piece);
    written += lengthOf(piece);
    showProgress(written / length);
  }
  const bytes = encoder.finish();
  const encodingSeconds = (performance.now() - began) / 1000;

  const start = options.codec === 'mp2' ? encoder.delay : 0; // only Layer II cannot state its delay
  return {bytes, encodingSeconds, decoded: await decode(bytes, {start, end: start + length})};
}

async function measure(reference: PlanarAudio, test: PlanarAudio): Promise<Measurement> {
  const meter = new MeterInstance<RecorderExports>(await load(recorderCode));
  meter.call((wasm) => wasm.startRecording(reference.channelData.length));
  const comparison = meter.compare(reference, test, showProgress);
  return {comparison, recording: JSON.parse(meter.text(meter.call((wasm) => wasm.recordingJson())))};
}

const jobs = {decode, nearestSampleRate, roundTrip, measure};

export type Jobs = typeof jobs;
export type Reply = {fraction: number} | {result: unknown} | {failure: string};

onmessage = async ({data}: MessageEvent<{name: keyof Jobs; values: unknown[]}>) => {
  try {
    const job = jobs[data.name] as (...values: unknown[]) => Promise<unknown>;
    postMessage({result: await job(...data.values)});
  } catch (error) {
    postMessage({failure: (error as Error).message});
  }
};
