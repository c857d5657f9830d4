// The host's side of wasm/decoder.cpp.
import {checkedChoice, checkedFlag} from './checks.js';
import {Collector} from './collector.js';
import {CODECS, CONTAINERS, type Codec, type Container} from './formats.js';
import code from './generated/decoder.js';
import {Instance, load} from './instance.js';

const DOWNMIXES = ['none', 'mono', 'stereo'] as const;

export interface DecoderOptions {
  /** The default is `none`. */
  downmix?: (typeof DOWNMIXES)[number];
  /** Fail at damage, instead of concealing or skipping it. The default is false. */
  strict?: boolean;
  /** Drop the encoder's delay and padding where the stream states them. The default is true. */
  gapless?: boolean;
}

export const DECODER_OPTIONS = ['downmix', 'strict', 'gapless'];

/** What the start of a stream says. */
export interface StreamInfo {
  codec: Codec;
  container: Container;
  sampleRate: number;
  numberOfChannels: number;
  channelMask: number;
  /** In samples, if the container states it. Joined or cut files differ from it. */
  length: number | undefined;
  /** The average in bit/s, if it is known. */
  bitrate: number | undefined;
}

/** What was wrong with a stream. */
export interface Damage {
  /** The first thing that was wrong, and where. */
  cause: string;
  concealedFrames: number;
  /** Junk between frames; tags do not count. */
  skippedBytes: number;
  /** The stream ends inside a frame, or before its stated length. */
  truncated: boolean;
}

interface Exports {
  configure(downmix: number, strict: boolean, gapless: boolean): void;
  openFile(size: number): void;
  seekFile(sample: number): void;
  readFile(samples: number): void;
  openStream(): void;
  writeStream(size: number): void;
  finishStream(): void;
  openPackets(size: number): void;
  decodePacket(size: number): number;
  concealPacket(): void;
  resetPackets(): void;
}

export function loadDecoder(): Promise<WebAssembly.Module> {
  return load(code);
}

export class DecoderInstance extends Instance<Exports> {
  readonly output = new Collector();
  info: StreamInfo | undefined;
  damage: Damage | undefined;

  /** `file` is what openFile() reads. */
  constructor(module: WebAssembly.Module, options: DecoderOptions, file: Uint8Array = new Uint8Array()) {
    const downmix = checkedChoice('downmix', options.downmix ?? 'none', DOWNMIXES);
    const strict = checkedFlag('strict', options.strict ?? false);
    const gapless = checkedFlag('gapless', options.gapless ?? true);
    super(module, {
      onRead: (offset, address, size) => {
        const bytes = file.subarray(offset, offset + size);
        this.bytes(address, size).set(bytes);
        return bytes.length;
      },
      onBlock: (address, samples, sampleRate, channels, channelMask) => {
        const planes = this.floats(address, samples * channels);
        const channelData = [];
        for (let start = 0; start < planes.length; start += samples) {
          channelData.push(planes.subarray(start, start + samples));
        }
        this.output.add({sampleRate, channelData, channelMask});
      },
      onInfo: (codec, container, sampleRate, numberOfChannels, channelMask, length, bitrate) => {
        this.info = {
          codec: CODECS[codec] as Codec,
          container: CONTAINERS[container] as Container,
          sampleRate,
          numberOfChannels,
          channelMask,
          length: length < 0 ? undefined : length,
          bitrate: bitrate === 0 ? undefined : bitrate,
        };
      },
      onDamage: (concealedFrames, skippedBytes, truncated, firstCause) => {
        const cause = this.text(firstCause);
        if (cause) this.damage = {cause, concealedFrames, skippedBytes, truncated: truncated !== 0};
      },
    });
    this.call((wasm) => wasm.configure(downmix, strict, gapless));
  }
}
