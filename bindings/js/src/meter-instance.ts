// The host's side of wasm/meter.cpp.
import {checkedAudio, lengthOf, piecesOf, type AudioInput} from './audio.js';
import {checkedCount} from './checks.js';
import {SoneError} from './error.js';
import {Instance} from './instance.js';

/** The one rate at which PEAQ is defined. */
export const METER_SAMPLE_RATE = 48000;

export interface Comparison {
  /** PEAQ's grade: about 0 if no difference is audible, about -4 if it is very annoying. */
  odg: number | undefined;
  whyNoGrade: string | undefined;
  /** The mean ratio of noise to masked threshold, in dB. Undefined if the reference is silent. */
  nmr: number | undefined;
  /** In dB; identical signals get 200. Undefined if the reference is silent. */
  snr: number | undefined;
  /** How far the image of two channels has moved: 0 if not at all. Undefined for other channel counts and silence. */
  imageError: number | undefined;
  /** By how many samples the test is late. */
  delay: number;
}

interface Exports {
  openMeter(channels: number, channelMask: number): void;
  writeSamples(input: number, samples: number): void;
  endInput(input: number): void;
  finish(): void;
}

function checkedSignal(name: string, audio: AudioInput): ReturnType<typeof checkedAudio> {
  const signal = checkedAudio(audio);
  if (signal.sampleRate !== METER_SAMPLE_RATE) {
    const message = `the ${name} is at ${signal.sampleRate} Hz; convert both signals to ${METER_SAMPLE_RATE} Hz`;
    throw new SoneError('invalid-argument', message);
  }
  return signal;
}

function unlessNaN(value: number): number | undefined {
  return Number.isNaN(value) ? undefined : value;
}

export class MeterInstance<MoreExports = unknown> extends Instance<Exports & MoreExports> {
  #comparison: Comparison | undefined;

  constructor(module: WebAssembly.Module) {
    super(module, {
      onComparison: (odg, why, nmr, snr, image, delay) => {
        const whyNoGrade = this.text(why) || undefined;
        this.#comparison = {
          odg: unlessNaN(odg), whyNoGrade, nmr: unlessNaN(nmr), snr: unlessNaN(snr), imageError: unlessNaN(image),
          delay,
        };
      },
    });
  }

  compare(reference: AudioInput, test: AudioInput, onProgress?: (fraction: number) => void): Comparison {
    const signals = [checkedSignal('reference', reference), checkedSignal('test', test)] as const;
    const [channels, testChannels] = [signals[0].channelData.length, signals[1].channelData.length];
    if (channels !== testChannels) {
      throw new SoneError('invalid-argument', `the reference has ${channels} channels, and the test ${testChannels}`);
    }
    const channelMask = checkedCount('channelMask', signals[0].channelMask ?? 0);
    this.call((wasm) => wasm.openMeter(channels, channelMask));
    this.#writeInTurns(signals.map((signal) => signal.channelData), onProgress);
    this.call((wasm) => wasm.finish());
    return this.#comparison as Comparison;
  }

  /** The meter keeps whatever one signal is ahead of the other. */
  #writeInTurns(signals: Float32Array[][], onProgress?: (fraction: number) => void): void {
    const total = signals.reduce((sum, signal) => sum + lengthOf(signal), 0);
    const unfinished = new Map(signals.map(piecesOf).entries());
    let written = 0;
    while (unfinished.size > 0) {
      for (const [input, pieces] of unfinished) {
        const piece = pieces.next();
        if (piece.done) {
          unfinished.delete(input);
          this.call((wasm) => wasm.endInput(input));
        } else {
          const samples = this.putPlanes(piece.value);
          this.call((wasm) => wasm.writeSamples(input, samples));
          written += samples;
        }
      }
      onProgress?.(total > 0 ? written / total : 1);
    }
  }
}
