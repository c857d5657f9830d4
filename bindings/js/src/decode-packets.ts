// Decoding the packets of the caller's own container, as WebCodecs describes them.
import type {PlanarAudio} from './audio.js';
import {checkedBytes, checkOptionNames, typeName, type Bytes} from './checks.js';
import {join} from './collector.js';
import {DecoderInstance, loadDecoder, type DecoderOptions} from './decoder-instance.js';
import {SoneError} from './error.js';

/** What sone needs of WebCodecs' `AudioDecoderConfig`. */
export interface PacketDecoderConfig {
  /** Such as `mp4a.40.2` or `mp3`. */
  codec: string;
  /** For AAC, the AudioSpecificConfig. */
  description?: ArrayBufferLike | ArrayBufferView;
}

/** What sone needs of WebCodecs' `EncodedAudioChunk`. */
export interface EncodedChunkLike {
  readonly byteLength: number;
  copyTo(destination: Uint8Array): void;
}

export interface DecodedPacket extends Required<PlanarAudio> {
  /** The samples stand in for a packet that was bad or lost. */
  concealed: boolean;
}

const MPEG_AUDIO_STRING = /^(mp[123]|mp4a\.(69|6b|40\.3[234]))$/i;
const AAC_STRING = /^(aac|mp4a\.(40\.|6[678]$))/i;

function audioSpecificConfigOf({codec, description}: PacketDecoderConfig): Uint8Array {
  if (typeof codec !== 'string') throw new TypeError(`codec must be a string, not ${typeName(codec)}`);
  if (MPEG_AUDIO_STRING.test(codec)) return new Uint8Array();
  if (!AAC_STRING.test(codec)) throw new SoneError('unsupported', `${codec} is neither MPEG audio nor AAC`);
  const bytes = checkedBytes('description', description ?? new Uint8Array());
  if (bytes.length === 0) {
    throw new SoneError('invalid-argument', 'AAC packets need a description; without one they are ADTS, for a Decoder');
  }
  return bytes;
}

function bytesOf(packet: Bytes | EncodedChunkLike): Uint8Array {
  if (!('copyTo' in Object(packet))) return checkedBytes('the packet', packet);
  const bytes = new Uint8Array(packet.byteLength);
  (packet as EncodedChunkLike).copyTo(bytes);
  return bytes;
}

/** One packet in, one frame out. Dropping the encoder's delay and padding is left to the caller. */
export class PacketDecoder {
  readonly #instance: DecoderInstance;

  private constructor(instance: DecoderInstance, audioSpecificConfig: Uint8Array) {
    this.#instance = instance;
    const size = instance.putBytes(audioSpecificConfig);
    instance.call((wasm) => wasm.openPackets(size));
  }

  static async create(
    config: PacketDecoderConfig,
    options: Omit<DecoderOptions, 'gapless'> = {},
  ): Promise<PacketDecoder> {
    checkOptionNames(options, ['downmix', 'strict']);
    const audioSpecificConfig = audioSpecificConfigOf(config);
    return new PacketDecoder(new DecoderInstance(await loadDecoder(), options), audioSpecificConfig);
  }

  /** A bad packet is an error if the decoder is strict or no packet has decoded yet. Decoding can go on after it. */
  decode(packet: Bytes | EncodedChunkLike): DecodedPacket {
    const size = this.#instance.putBytes(bytesOf(packet));
    const concealed = this.#instance.call((wasm) => wasm.decodePacket(size)) !== 0;
    return {...join(this.#instance.output.take()), concealed};
  }

  /** Samples in place of a packet that was lost; undefined if no packet has decoded yet. */
  conceal(): DecodedPacket | undefined {
    this.#instance.call((wasm) => wasm.concealPacket());
    const [block] = this.#instance.output.take();
    return block && {...block, concealed: true};
  }

  /** Forgets the signal, as before packets from another place in the stream. */
  reset(): void {
    this.#instance.call((wasm) => wasm.resetPackets());
  }

  /** As `Decoder.close()`. */
  close(): void {
    this.#instance.close();
  }
}
