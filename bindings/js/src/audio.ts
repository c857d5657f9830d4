import {typeName} from './checks.js';
import {SoneError} from './error.js';

/** PCM with full scale at plus and minus 1. A count of samples is always per channel. */
export interface PlanarAudio<Plane extends Float32Array = Float32Array<ArrayBuffer>> {
  sampleRate: number;
  /** An array for each channel, in WAV order and all of one length. */
  channelData: Plane[];
  /** The speakers, as in WAVE_FORMAT_EXTENSIBLE: channel i feeds the i-th lowest bit. 0 leaves them unstated. */
  channelMask?: number;
}

/** What sone needs of Web Audio's `AudioBuffer`. */
export interface AudioBufferLike {
  readonly sampleRate: number;
  readonly numberOfChannels: number;
  getChannelData(channel: number): Float32Array;
}

export type AudioInput = PlanarAudio<Float32Array> | AudioBufferLike;

/** Copies audio into an `AudioBuffer` of an `AudioContext`. */
export function toAudioBuffer<Buffer extends AudioBufferLike>(
  audio: PlanarAudio<Float32Array>,
  context: {createBuffer(numberOfChannels: number, length: number, sampleRate: number): Buffer},
): Buffer {
  const {channelData, sampleRate} = checkedAudio(audio);
  const length = Math.max(lengthOf(channelData), 1); // Web Audio has no empty buffers
  const buffer = context.createBuffer(channelData.length, length, sampleRate);
  channelData.forEach((plane, channel) => buffer.getChannelData(channel).set(plane));
  return buffer;
}

export function lengthOf(channelData: readonly Float32Array[]): number {
  return channelData[0]?.length ?? 0;
}

export function checkedPlanes(channelData: unknown): Float32Array[] {
  if (!Array.isArray(channelData)) {
    throw new TypeError(`channelData must be an array of Float32Arrays, one a channel, not ${typeName(channelData)}`);
  }
  const planes = channelData as Float32Array[];
  for (const [channel, plane] of planes.entries()) {
    if (typeName(plane) !== 'Float32Array') {
      throw new TypeError(`channel ${channel} must be a Float32Array, not ${typeName(plane)}`);
    }
    if (plane.length !== lengthOf(planes)) {
      const lengths = `channel ${channel} has ${plane.length} samples, but channel 0 has ${lengthOf(planes)}`;
      throw new SoneError('invalid-argument', lengths);
    }
  }
  return planes;
}

/** Shares the input's samples. */
export function checkedAudio(value: unknown): PlanarAudio<Float32Array> {
  const audio = Object(value) as AudioInput;
  const {sampleRate} = audio;
  if ('channelData' in audio) {
    return {sampleRate, channelData: checkedPlanes(audio.channelData), channelMask: audio.channelMask};
  }
  if (typeof audio.getChannelData !== 'function') {
    throw new TypeError(`audio must be an AudioBuffer or {sampleRate, channelData}, not ${typeName(value)}`);
  }
  const planes = Array.from({length: audio.numberOfChannels}, (_, channel) => audio.getChannelData(channel));
  return {sampleRate, channelData: checkedPlanes(planes)};
}

/** Cuts audio into pieces that keep a module's memory small. Even empty audio gives one. */
export function* piecesOf(channelData: readonly Float32Array[]): Generator<Float32Array[]> {
  const samplesPerPiece = 16384;
  let start = 0;
  do {
    yield channelData.map((plane) => plane.subarray(start, start + samplesPerPiece));
    start += samplesPerPiece;
  } while (start < lengthOf(channelData));
}
