// Encoding into a container: at once, in pieces, or as a stream.
import {checkedAudio, type AudioInput} from './audio.js';
import {checkedChoice, checkedCount, checkedFlag, checkOptionNames} from './checks.js';
import {
  CODING_OPTIONS, EncoderInstance, FORMAT_OPTIONS, loadEncoder, type AudioFormat, type CodingOptions,
} from './encoder-instance.js';
import {SoneError} from './error.js';
import {CONTAINERS, isMpegAudio, type Container} from './formats.js';

export interface FileOptions extends CodingOptions {
  /** The default is `mp4` for AAC, and `mpa` for MPEG audio. */
  container?: Container;
  /** Writes MP4 in fragments of about this many milliseconds. */
  fragmentMs?: number;
}

export interface EncodeOptions extends FileOptions {
  /** Is told how much is done, up to 1. If it throws, encoding stops with that error. */
  onProgress?: (fraction: number) => void;
}

export interface EncoderOptions extends FileOptions, AudioFormat {
  /**
   * Keep all bytes until `finish()`, which then gives the file of `encode()`. Otherwise they cannot be revised, so MP4
   * is fragmented and MP3 does not state its length.
   */
  buffered?: boolean;
}

const FILE_OPTIONS = [...CODING_OPTIONS, 'container', 'fragmentMs'];

function formatOf(audio: AudioInput): AudioFormat {
  const {sampleRate, channelData, channelMask} = checkedAudio(audio);
  return {sampleRate, numberOfChannels: channelData.length, channelMask};
}

function open(module: WebAssembly.Module, options: EncoderOptions): EncoderInstance {
  const encoder = new EncoderInstance(module, options);
  const container = options.container ?? (isMpegAudio(encoder.codec) ? 'mpa' : 'mp4');
  checkedChoice('container', container, CONTAINERS.filter((name) => name !== 'raw'));
  const fragmentMs = checkedCount('fragmentMs', options.fragmentMs ?? 0);
  const buffered = checkedFlag('buffered', options.buffered ?? false);
  encoder.call((wasm) => wasm.openFile(CONTAINERS.indexOf(container), fragmentMs, buffered));
  return encoder;
}

function takeBytes(encoder: EncoderInstance): Uint8Array<ArrayBuffer> {
  const pieces = encoder.output.splice(0);
  if (pieces.length === 1 && pieces[0]) return pieces[0];
  const bytes = new Uint8Array(pieces.reduce((size, piece) => size + piece.length, 0));
  let offset = 0;
  for (const piece of pieces) {
    bytes.set(piece, offset);
    offset += piece.length;
  }
  return bytes;
}

/** Makes a whole file; by default an .m4a. It works on the caller's thread, so a page calls it in a worker. */
export async function encode(audio: AudioInput, options: EncodeOptions = {}): Promise<Uint8Array<ArrayBuffer>> {
  checkOptionNames(options, [...FILE_OPTIONS, 'onProgress']);
  const format = formatOf(audio);
  const encoder = open(await loadEncoder(), {...options, ...format, buffered: true});
  encoder.write(audio, options.onProgress);
  encoder.finish();
  options.onProgress?.(1);
  return takeBytes(encoder);
}

/** Takes audio in pieces of any size. The bytes that it returns make a file when they are joined. */
export class Encoder {
  readonly #instance: EncoderInstance;

  private constructor(instance: EncoderInstance) {
    this.#instance = instance;
  }

  static async create(options: EncoderOptions): Promise<Encoder> {
    checkOptionNames(options, [...FORMAT_OPTIONS, ...FILE_OPTIONS, 'buffered']);
    return new Encoder(open(await loadEncoder(), options));
  }

  /** Decoded samples that precede the first input sample. MP4 and MP3 tell decoders to drop them. */
  get delay(): number {
    return this.#instance.delay;
  }

  /** Returns the next bytes, which may be none. NaN and infinity are an error. */
  write(audio: AudioInput | readonly Float32Array[]): Uint8Array<ArrayBuffer> {
    this.#instance.write(audio);
    return takeBytes(this.#instance);
  }

  /** Changes the bitrate of a live encoder. After an error the stream goes on as it was. */
  setBitrate(bitrate: number): void {
    this.#instance.setBitrate(bitrate);
  }

  /** Returns the last bytes, and closes the encoder. Without them the stream is not whole. */
  finish(): Uint8Array<ArrayBuffer> {
    this.#instance.finish();
    return takeBytes(this.#instance);
  }

  /** Lets go of the encoder's memory while the encoder itself is still referred to. It is never required. */
  close(): void {
    this.#instance.close();
  }
}

/** An `Encoder` for `pipeThrough()`. The first chunk sets the sample rate and the channels. */
export function encodeStream(options: FileOptions = {}): TransformStream<AudioInput, Uint8Array<ArrayBuffer>> {
  checkOptionNames(options, FILE_OPTIONS);
  let encoder: Encoder | undefined;
  return new TransformStream({
    async transform(audio, output) {
      encoder ??= await Encoder.create({...options, ...formatOf(audio)});
      const bytes = encoder.write(audio);
      if (bytes.length > 0) output.enqueue(bytes);
    },
    flush(output) {
      if (!encoder) throw new SoneError('invalid-argument', 'the stream ended before any audio');
      output.enqueue(encoder.finish());
    },
  });
}
