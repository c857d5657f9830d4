// The host's side of wasm/encoder.cpp.
import {checkedAudio, checkedPlanes, lengthOf, piecesOf, type AudioInput} from './audio.js';
import {checkedChoice, checkedCount, checkedFlag, checkedNumber} from './checks.js';
import {SoneError} from './error.js';
import {CODECS, type Codec} from './formats.js';
import code from './generated/encoder.js';
import {Instance, load} from './instance.js';

const EFFORTS = ['fast', 'normal', 'best'] as const;
const BITRATE_MODES = ['constant', 'average'] as const;
const ELD_SBRS = ['none', 'dual', 'single'] as const;
const DEFAULT_QUALITY = 5;

export interface AudioFormat {
  /** It must be one that the codec has: see `nearestSampleRate()`. */
  sampleRate: number;
  numberOfChannels: number;
  /** As in `PlanarAudio`. */
  channelMask?: number;
}

export interface CodingOptions {
  /** The default is `aac`, which is AAC-LC. */
  codec?: Exclude<Codec, 'aac-ltp'>;
  /** In bit/s, for all channels together. Without it the quality is constant, and the bitrate follows the music. */
  bitrate?: number;
  /** The default is `constant`. */
  bitrateMode?: (typeof BITRATE_MODES)[number];
  /** From 0 to 10, instead of a bitrate; higher is better. The default is 5. */
  quality?: number;
  /** The default is `normal`. */
  effort?: (typeof EFFORTS)[number];
  /** The highest frequency to code, in Hz. By default the encoder chooses. */
  bandwidth?: number;
  /** Code each frame within tens of milliseconds. Otherwise the output comes in bursts, seconds behind the input. */
  live?: boolean;
  /** A cap on the bit reservoir, in bits. */
  reservoir?: number;
  /** 960 in `aac` and `he-aac`, or 480 in `aac-ld` and `aac-eld`. The default is 1024 or 512. */
  frameLength?: number;
  /** SBR in `aac-eld`, over a core at half the rate or at the same. The default is `none`. */
  eldSbr?: (typeof ELD_SBRS)[number];
}

export const FORMAT_OPTIONS = ['sampleRate', 'numberOfChannels', 'channelMask'];
export const CODING_OPTIONS = [
  'codec', 'bitrate', 'bitrateMode', 'quality', 'effort', 'bandwidth', 'live', 'reservoir', 'frameLength', 'eldSbr',
];

interface Exports {
  nearestSampleRate(codec: number, sampleRate: number): number;
  setFormat(sampleRate: number, channels: number, channelMask: number): void;
  setCodec(codec: number, effort: number, bandwidth: number, live: boolean): void;
  setFraming(frameLength: number, eldSbr: number, reservoir: number): void;
  setRate(rateMode: number, bitrate: number, quality: number): void;
  openFile(container: number, fragmentMs: number, buffered: boolean): void;
  openPackets(): void;
  writeSamples(samples: number): void;
  setBitrate(bitrate: number): void;
  finish(): number;
}

export function loadEncoder(): Promise<WebAssembly.Module> {
  return load(code);
}

/** The codec's sample rate that suits an input rate best: the rate itself if the codec has it. */
export async function nearestSampleRate(codec: Codec, sampleRate: number): Promise<number> {
  const values = [checkedChoice('codec', codec, CODECS), checkedCount('sampleRate', sampleRate)] as const;
  const instance = new Instance<Exports>(await loadEncoder(), {onInfo: () => undefined, onOutput: () => undefined});
  return instance.call((wasm) => wasm.nearestSampleRate(...values));
}

/** The arguments of setRate(). The library's RateMode has a constant quality first, and then the bitrate modes. */
function rateOf({bitrate, bitrateMode, quality}: CodingOptions): [number, number, number] {
  if (bitrate === undefined) {
    if (bitrateMode !== undefined) throw new SoneError('invalid-argument', 'bitrateMode needs a bitrate');
    return [0, 0, checkedNumber('quality', quality ?? DEFAULT_QUALITY)];
  }
  if (quality !== undefined) throw new SoneError('invalid-argument', 'give a bitrate or a quality, not both');
  const mode = 1 + checkedChoice('bitrateMode', bitrateMode ?? 'constant', BITRATE_MODES);
  return [mode, checkedCount('bitrate', bitrate), DEFAULT_QUALITY];
}

export class EncoderInstance extends Instance<Exports> {
  readonly codec: Codec;
  readonly sampleRate: number;
  readonly numberOfChannels: number;
  /** Packets, or pieces of a container, that wait to be taken. */
  readonly output: Uint8Array<ArrayBuffer>[] = [];
  frameLength = 0;
  delay = 0;
  padding: number | undefined;
  audioSpecificConfig = new Uint8Array();

  constructor(module: WebAssembly.Module, options: AudioFormat & CodingOptions) {
    super(module, {
      onOutput: (address, size) => size > 0 && this.output.push(this.bytes(address, size).slice()),
      onInfo: (frameLength, delay, address, size) => {
        this.frameLength = frameLength;
        this.delay = delay;
        this.audioSpecificConfig = this.bytes(address, size).slice();
      },
    });
    this.codec = options.codec ?? 'aac';
    this.sampleRate = checkedCount('sampleRate', options.sampleRate);
    this.numberOfChannels = checkedCount('numberOfChannels', options.numberOfChannels);
    this.call((wasm) => {
      wasm.setFormat(this.sampleRate, this.numberOfChannels, checkedCount('channelMask', options.channelMask ?? 0));
      wasm.setCodec(
        checkedChoice('codec', this.codec, CODECS),
        checkedChoice('effort', options.effort ?? 'normal', EFFORTS),
        checkedCount('bandwidth', options.bandwidth ?? 0),
        checkedFlag('live', options.live ?? false),
      );
      wasm.setFraming(
        checkedCount('frameLength', options.frameLength ?? 0),
        checkedChoice('eldSbr', options.eldSbr ?? 'none', ELD_SBRS),
        options.reservoir === undefined ? -1 : checkedCount('reservoir', options.reservoir),
      );
      wasm.setRate(...rateOf(options));
    });
  }

  write(audio: AudioInput | readonly Float32Array[], onProgress?: (fraction: number) => void): void {
    const planes = this.#planesOf(audio);
    let written = 0;
    for (const piece of piecesOf(planes)) {
      const samples = this.putPlanes(piece);
      this.call((wasm) => wasm.writeSamples(samples));
      written += samples;
      if (written < lengthOf(planes)) onProgress?.(written / lengthOf(planes));
    }
  }

  setBitrate(bitrate: number): void {
    checkedCount('bitrate', bitrate);
    this.call((wasm) => wasm.setBitrate(bitrate));
  }

  finish(): void {
    this.padding = this.call((wasm) => wasm.finish());
    this.close('finish() has been called');
  }

  #planesOf(audio: AudioInput | readonly Float32Array[]): Float32Array[] {
    const {sampleRate, channelData} =
      Array.isArray(audio) ? {sampleRate: this.sampleRate, channelData: checkedPlanes(audio)} : checkedAudio(audio);
    if (sampleRate !== this.sampleRate || channelData.length !== this.numberOfChannels) {
      throw new SoneError('invalid-argument', `the audio has ${channelData.length} channels at ${sampleRate} Hz, ` +
        `but the encoder was made for ${this.numberOfChannels} at ${this.sampleRate} Hz`);
    }
    return channelData;
  }
}
