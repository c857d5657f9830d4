// The way of a file through the page: read, encode, decode and measure.
import type {CodingOptions, PlanarAudio} from 'sone';

import {lengthOf} from '../dist/audio.js';
import {METER_SAMPLE_RATE} from '../dist/meter-instance.js';
import {decodeInBrowser, resample, statedSampleRate} from './browser-audio.js';
import type {JobRunner} from './job-runner.js';
import type {Measurement, RoundTrip} from './jobs.js';

export interface Source {
  audio: PlanarAudio;
  seconds: number;
  /** What the user should know about how it was read. */
  remark?: string;
}

export type Settings = CodingOptions & Required<Pick<CodingOptions, 'codec'>>;

/** For files whose own rate the browser does not tell. It is that of Opus, and of most video. */
const FALLBACK_SAMPLE_RATE = 48000;

async function readAudio(file: File, jobs: JobRunner): Promise<Omit<Source, 'seconds'>> {
  const bytes = await file.arrayBuffer();
  const sampleRate = statedSampleRate(bytes);
  let refusal = 'it is damaged, or of a kind that this browser lacks';
  if (sampleRate === undefined) {
    try {
      const audio = await jobs.run('decode', file);
      return {audio, remark: audio.damage && `The file is damaged: ${audio.damage.cause}.`};
    } catch (error) {
      refusal = (error as Error).message;
    }
  }
  try {
    const audio = await decodeInBrowser(bytes, sampleRate ?? FALLBACK_SAMPLE_RATE);
    return {audio, remark: sampleRate ? undefined : `The browser read this file, at ${FALLBACK_SAMPLE_RATE} Hz.`};
  } catch (cause) {
    throw new Error(`neither sone nor this browser can read it: ${refusal}`, {cause});
  }
}

export async function read(file: File, jobs: JobRunner): Promise<Source> {
  const source = await readAudio(file, jobs);
  const seconds = lengthOf(source.audio.channelData) / source.audio.sampleRate;
  if (seconds === 0) throw new Error('it holds no audio');
  return {...source, seconds};
}

export async function roundTrip({audio}: Source, settings: Settings, jobs: JobRunner): Promise<RoundTrip> {
  const sampleRate = await jobs.run('nearestSampleRate', settings.codec, audio.sampleRate);
  return jobs.run('roundTrip', await resample(audio, sampleRate), settings);
}

export async function measure({audio}: Source, {decoded}: RoundTrip, jobs: JobRunner): Promise<Measurement> {
  const signals = await Promise.all([resample(audio, METER_SAMPLE_RATE), resample(decoded, METER_SAMPLE_RATE)]);
  return jobs.run('measure', ...signals);
}
