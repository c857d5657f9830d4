// The blind test: its trials, and what plays them.
import {bytesOf} from './charts.js';

/** The chance of at least `correct` right answers in `trials` guesses. */
function pValue(correct, trials) {
  let logTerm = -trials * Math.LN2;
  let total = 0;
  for (let right = trials; right >= correct; --right) {
    total += Math.exp(logTerm);
    logTerm += Math.log(right / (trials - right + 1));
  }
  return Math.min(total, 1);
}

/** The trials of an ABX test. The hidden answer is 'a' or 'b'. */
export class Trials {
  #hidden;
  correct = 0;
  count = 0;

  constructor() { this.#draw(); }

  #draw() { this.#hidden = crypto.getRandomValues(new Uint8Array(1))[0] & 1 ? 'a' : 'b'; }

  signalOf(button) { return button === 'x' ? this.#hidden : button; }

  answer(guess) {
    this.correct += guess === this.#hidden ? 1 : 0;
    ++this.count;
    this.#draw();
  }

  toString() {
    if (this.count === 0) return 'No trials yet.';
    const p = pValue(this.correct, this.count);
    return `${this.correct} of ${this.count} right; p = ${p.toPrecision(2)}, the chance of doing as well by guessing.`;
  }
}

/** Loops one of an excerpt's two signals. Every switch fades out and in, so that it tells nothing about X. */
export class Player {
  static FADE_SECONDS = 0.02;
  static #context;
  #voice = null;
  #offsetSeconds = 0;

  constructor(excerpt, rate) {
    this.buffers = {a: Player.#buffer(excerpt.reference, excerpt.channels, rate),
                    b: Player.#buffer(excerpt.test, excerpt.channels, rate)};
    this.seconds = this.buffers.a.duration;
  }

  static #buffer(base64, numberOfChannels, sampleRate) {
    const samples = new DataView(bytesOf(base64).buffer);
    const length = samples.byteLength / 2 / numberOfChannels;
    const buffer = new AudioBuffer({length: Math.max(length, 1), numberOfChannels, sampleRate});
    for (let channel = 0; channel < numberOfChannels; ++channel) {
      const plane = buffer.getChannelData(channel);
      for (let i = 0; i < length; ++i) plane[i] = samples.getInt16(2 * (i * numberOfChannels + channel), true) / 32768;
    }
    return buffer;
  }

  get position() {
    const played = this.#voice ? Math.max(Player.#context.currentTime - this.#voice.start, 0) : 0;
    return (this.#offsetSeconds + played) % this.seconds;
  }

  play(signal, position = this.position) {
    const context = Player.#context ??= new AudioContext({sampleRate: this.buffers.a.sampleRate});
    this.stop(position);
    const start = context.currentTime + Player.FADE_SECONDS;
    const source = new AudioBufferSourceNode(context, {buffer: this.buffers[signal], loop: true});
    const volume = new GainNode(context, {gain: 0});
    volume.gain.setValueAtTime(0, start).linearRampToValueAtTime(1, start + Player.FADE_SECONDS);
    source.connect(volume).connect(context.destination);
    source.start(start, position);
    this.#voice = {source, volume, start};
  }

  stop(position = this.position) {
    this.#offsetSeconds = position;
    if (!this.#voice) return;
    const now = Player.#context.currentTime;
    this.#voice.volume.gain.setValueAtTime(1, now).linearRampToValueAtTime(0, now + Player.FADE_SECONDS);
    this.#voice.source.stop(now + Player.FADE_SECONDS);
    this.#voice = null;
  }
}
