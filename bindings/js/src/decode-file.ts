// Decoding a file that is all in memory.
import type {PlanarAudio} from './audio.js';
import {checkedBytes, checkedCount, checkOptionNames, typeName, type Bytes} from './checks.js';
import {join} from './collector.js';
import {
  DECODER_OPTIONS, DecoderInstance, loadDecoder, type Damage, type DecoderOptions, type StreamInfo,
} from './decoder-instance.js';
import {SoneError} from './error.js';

export interface DecodeOptions extends DecoderOptions {
  /** The first sample to decode. */
  start?: number;
  /** The sample to stop before. */
  end?: number;
}

export interface DecodedAudio extends Required<PlanarAudio> {
  info: StreamInfo;
  /** Undefined if nothing was wrong. */
  damage: Damage | undefined;
}

/** A header may lie. This many samples for each byte of the file is what 8 kbit/s gives at 48 kHz. */
const MAX_EXPECTED_SAMPLES_PER_BYTE = 48;

async function bytesOf(file: Bytes | Blob): Promise<Uint8Array> {
  const isBlob = ['Blob', 'File'].includes(typeName(file));
  return checkedBytes('the file', isBlob ? await (file as Blob).arrayBuffer() : file);
}

function open(module: WebAssembly.Module, bytes: Uint8Array, options: DecoderOptions): [DecoderInstance, StreamInfo] {
  const decoder = new DecoderInstance(module, options, bytes);
  decoder.call((wasm) => wasm.openFile(bytes.length));
  return [decoder, decoder.info as StreamInfo];
}

function likelyLength({length, bitrate, sampleRate}: StreamInfo, size: number): number {
  const byBitrate = bitrate === undefined ? 0 : Math.ceil((8 * size / bitrate + 1) * sampleRate);
  return Math.min(length ?? byBitrate, MAX_EXPECTED_SAMPLES_PER_BYTE * size);
}

/** Describes a file without decoding more than its start. */
export async function info(file: Bytes | Blob): Promise<StreamInfo> {
  const [bytes, module] = await Promise.all([bytesOf(file), loadDecoder()]);
  return open(module, bytes, {})[1];
}

/**
 * Decodes MPEG audio or AAC in any container, which it tells by content.
 *
 * If the channels change on the way, the result has those of the widest part. A change of rate needs a `Decoder`.
 */
export async function decode(file: Bytes | Blob, options: DecodeOptions = {}): Promise<DecodedAudio> {
  checkOptionNames(options, [...DECODER_OPTIONS, 'start', 'end']);
  const start = checkedCount('start', options.start ?? 0, Number.MAX_SAFE_INTEGER);
  const end = checkedCount('end', options.end ?? Number.MAX_SAFE_INTEGER, Number.MAX_SAFE_INTEGER);
  if (end < start) throw new SoneError('invalid-argument', `end, ${end}, is before start, ${start}`);

  const [bytes, module] = await Promise.all([bytesOf(file), loadDecoder()]);
  const [decoder, info] = open(module, bytes, options);
  decoder.output.expectedLength = Math.min(end, likelyLength(info, bytes.length)) - start;
  if (start > 0) decoder.call((wasm) => wasm.seekFile(start));
  decoder.call((wasm) => wasm.readFile(end - start));

  const blocks = decoder.output.take();
  if (blocks.length === 0) {
    const channelData = Array.from({length: info.numberOfChannels}, () => new Float32Array());
    blocks.push({sampleRate: info.sampleRate, channelData, channelMask: info.channelMask});
  }
  return {...join(blocks), info, damage: decoder.damage};
}
