// What the page leaves to the browser: formats that are not sone's, and converting the sample rate.
//
// Both are done by decodeAudioData(), which always converts to the rate of its context.
import type {PlanarAudio} from 'sone';

const WAV_HEADER_BYTES = 44;
const WAV_FLOAT_FORMAT = 3;

/** The sample rate in the header of a WAV or FLAC file; undefined for any other file. */
export function statedSampleRate(file: ArrayBuffer): number | undefined {
  const view = new DataView(file);
  const hasTag = (at: number, tag: string): boolean => new TextDecoder().decode(file.slice(at, at + 4)) === tag;
  if (hasTag(0, 'fLaC') && file.byteLength >= 22) return view.getUint32(18) >>> 12;
  if (!hasTag(8, 'WAVE')) return undefined;
  for (let chunk = 12; chunk + 16 <= file.byteLength;) {
    if (hasTag(chunk, 'fmt ')) return view.getUint32(chunk + 12, true);
    const size = view.getUint32(chunk + 4, true);
    chunk += 8 + size + size % 2;
  }
  return undefined;
}

/** It uses up the bytes. */
export async function decodeInBrowser(file: ArrayBuffer, sampleRate: number): Promise<PlanarAudio> {
  const buffer = await new OfflineAudioContext(1, 1, sampleRate).decodeAudioData(file);
  const channelData = Array.from({length: buffer.numberOfChannels}, (_, channel) => buffer.getChannelData(channel));
  return {sampleRate, channelData};
}

function floatWav({sampleRate, channelData}: PlanarAudio): ArrayBuffer {
  const channels = channelData.length;
  const bytesPerSample = channels * Float32Array.BYTES_PER_ELEMENT;
  const dataBytes = bytesPerSample * (channelData[0]?.length ?? 0);
  const file = new ArrayBuffer(WAV_HEADER_BYTES + dataBytes);
  const tag = (letters: string): number => new DataView(new TextEncoder().encode(letters).buffer).getUint32(0, true);
  const pair = (first: number, second: number): number => first | (second << 16);
  new Uint32Array(file).set([
    tag('RIFF'), file.byteLength - 8, tag('WAVE'),
    tag('fmt '), 16, pair(WAV_FLOAT_FORMAT, channels),
    sampleRate, sampleRate * bytesPerSample, pair(bytesPerSample, 32),
    tag('data'), dataBytes,
  ]);
  const pcm = new Float32Array(file, WAV_HEADER_BYTES);
  channelData.forEach((plane, channel) => plane.forEach((value, i) => (pcm[i * channels + channel] = value)));
  return file;
}

/** It goes through a WAV file because playing a buffer at another rate would only interpolate linearly. */
export async function resample(audio: PlanarAudio, sampleRate: number): Promise<PlanarAudio> {
  if (audio.sampleRate === sampleRate) return audio;
  return {...await decodeInBrowser(floatWav(audio), sampleRate), channelMask: audio.channelMask};
}
