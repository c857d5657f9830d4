// Encoding into packets for the caller's own container, as WebCodecs describes them.
import type {AudioInput} from './audio.js';
import {checkOptionNames} from './checks.js';
import {
  CODING_OPTIONS, EncoderInstance, FORMAT_OPTIONS, loadEncoder, type AudioFormat, type CodingOptions,
} from './encoder-instance.js';
import {CODEC_STRINGS} from './formats.js';

/** An `AudioDecoderConfig` of WebCodecs. */
export interface DecoderConfig {
  codec: string;
  sampleRate: number;
  numberOfChannels: number;
  /** For AAC, the AudioSpecificConfig. */
  description?: Uint8Array<ArrayBuffer>;
}

/** One frame, as `new EncodedAudioChunk()` takes it. */
export interface Packet {
  type: 'key';
  /** In microseconds from the first packet, which starts with the encoder's delay. */
  timestamp: number;
  duration: number;
  data: Uint8Array<ArrayBuffer>;
}

const MICROSECONDS_PER_SECOND = 1e6;

/** Takes audio in pieces of any size, and returns bare AAC packets or MPEG audio frames. */
export class PacketEncoder {
  readonly decoderConfig: DecoderConfig;
  readonly #instance: EncoderInstance;
  #packetsTaken = 0;

  private constructor(instance: EncoderInstance) {
    this.#instance = instance;
    instance.call((wasm) => wasm.openPackets());
    const {codec, sampleRate, numberOfChannels, audioSpecificConfig} = instance;
    this.decoderConfig = {codec: CODEC_STRINGS[codec], sampleRate, numberOfChannels};
    if (audioSpecificConfig.length > 0) this.decoderConfig.description = audioSpecificConfig;
  }

  static async create(options: AudioFormat & CodingOptions): Promise<PacketEncoder> {
    checkOptionNames(options, [...FORMAT_OPTIONS, ...CODING_OPTIONS]);
    return new PacketEncoder(new EncoderInstance(await loadEncoder(), options));
  }

  /** Samples that each packet decodes to. */
  get frameLength(): number {
    return this.#instance.frameLength;
  }

  /** Decoded samples that precede the first input sample. */
  get delay(): number {
    return this.#instance.delay;
  }

  /** After `finish()`: decoded samples that follow the last input sample. */
  get padding(): number | undefined {
    return this.#instance.padding;
  }

  /** Returns the next packets, which may be none. NaN and infinity are an error. */
  write(audio: AudioInput | readonly Float32Array[]): Packet[] {
    this.#instance.write(audio);
    return this.#takePackets();
  }

  /** As `Encoder.setBitrate()`. */
  setBitrate(bitrate: number): void {
    this.#instance.setBitrate(bitrate);
  }

  /** Returns the last packets, and closes the encoder. */
  finish(): Packet[] {
    this.#instance.finish();
    return this.#takePackets();
  }

  /** As `Encoder.close()`. */
  close(): void {
    this.#instance.close();
  }

  #takePackets(): Packet[] {
    return this.#instance.output.splice(0).map((data) => {
      const timestamp = this.#timeOf(this.#packetsTaken++);
      return {type: 'key', timestamp, duration: this.#timeOf(this.#packetsTaken) - timestamp, data};
    });
  }

  #timeOf(packet: number): number {
    return Math.round(packet * this.frameLength / this.#instance.sampleRate * MICROSECONDS_PER_SECOND);
  }
}
