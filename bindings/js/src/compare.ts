import type {AudioInput} from './audio.js';
import code from './generated/meter.js';
import {load} from './instance.js';
import {MeterInstance, type Comparison} from './meter-instance.js';

/** Finds the delay between two signals at 48 kHz, and grades the stretch that both have by PEAQ (ITU-R BS.1387). */
export async function compare(reference: AudioInput, test: AudioInput): Promise<Comparison> {
  return new MeterInstance(await load(code)).compare(reference, test);
}
