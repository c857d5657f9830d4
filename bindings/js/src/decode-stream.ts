// Decoding bytes as they arrive.
import type {PlanarAudio} from './audio.js';
import {checkedBytes, checkOptionNames, type Bytes} from './checks.js';
import {
  DECODER_OPTIONS, DecoderInstance, loadDecoder, type Damage, type DecoderOptions, type StreamInfo,
} from './decoder-instance.js';

/** Takes a file or a stream in pieces of any size. An MP4 file whose index comes last is held until that arrives. */
export class Decoder {
  readonly #instance: DecoderInstance;

  private constructor(instance: DecoderInstance) {
    this.#instance = instance;
    instance.call((wasm) => wasm.openStream());
  }

  static async create(options: DecoderOptions = {}): Promise<Decoder> {
    checkOptionNames(options, DECODER_OPTIONS);
    return new Decoder(new DecoderInstance(await loadDecoder(), options));
  }

  /** Known once there has been audio. */
  get info(): StreamInfo | undefined {
    return this.#instance.info;
  }

  /** Undefined if nothing has been wrong so far. */
  get damage(): Damage | undefined {
    return this.#instance.damage;
  }

  /** Returns the audio that these bytes complete: no block or one, or more where the format changes. */
  write(bytes: Bytes): Required<PlanarAudio>[] {
    const size = this.#instance.putBytes(checkedBytes('the input', bytes));
    this.#instance.call((wasm) => wasm.writeStream(size));
    return this.#instance.output.take();
  }

  /** Returns the last audio, and closes the decoder. */
  finish(): Required<PlanarAudio>[] {
    this.#instance.call((wasm) => wasm.finishStream());
    this.#instance.close('finish() has been called');
    return this.#instance.output.take();
  }

  /** Lets go of the decoder's memory while the decoder itself is still referred to. It is never required. */
  close(): void {
    this.#instance.close();
  }
}

export interface DecodeStream extends TransformStream<Bytes, Required<PlanarAudio>> {
  readonly info: StreamInfo | undefined;
  readonly damage: Damage | undefined;
}

/** A `Decoder` for `pipeThrough()`. */
export function decodeStream(options: DecoderOptions = {}): DecodeStream {
  let decoder: Decoder | undefined;
  const stream = new TransformStream<Bytes, Required<PlanarAudio>>({
    async start() {
      decoder = await Decoder.create(options);
    },
    transform: (bytes, output) => decoder?.write(bytes).forEach((block) => output.enqueue(block)),
    flush: (output) => decoder?.finish().forEach((block) => output.enqueue(block)),
  });
  const state = {info: {get: () => decoder?.info}, damage: {get: () => decoder?.damage}};
  return Object.defineProperties(stream, state) as DecodeStream;
}
