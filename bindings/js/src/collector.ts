// Gathers a decoder's blocks into long arrays.
import {lengthOf, type PlanarAudio} from './audio.js';
import {SoneError} from './error.js';

export type Block = Required<PlanarAudio>;

/** Neighbouring blocks of one format. The arrays have room to spare after `length`. */
interface Run extends Block {
  length: number;
}

function haveSameFormat(a: Block, b: Block): boolean {
  return a.sampleRate === b.sampleRate && a.channelMask === b.channelMask &&
    a.channelData.length === b.channelData.length;
}

function resized(run: Run, capacity: number): Block['channelData'] {
  return run.channelData.map((plane) => {
    if (plane.length === capacity) return plane;
    const other = new Float32Array(capacity);
    other.set(plane.subarray(0, run.length));
    return other;
  });
}

export class Collector {
  /** Room for so many samples is made at once, which saves copies if it is the true length. */
  expectedLength = 0;
  #runs: Run[] = [];

  /** Copies the block. */
  add(block: Block): void {
    const samples = lengthOf(block.channelData);
    let run = this.#runs.at(-1);
    if (!run || !haveSameFormat(run, block)) {
      const capacity = Math.max(run ? 0 : this.expectedLength, samples);
      run = {...block, channelData: block.channelData.map(() => new Float32Array(capacity)), length: 0};
      this.#runs.push(run);
    }
    const start = run.length;
    if (start + samples > lengthOf(run.channelData)) run.channelData = resized(run, 2 * start + samples);
    for (const [channel, plane] of block.channelData.entries()) run.channelData[channel]?.set(plane, start);
    run.length += samples;
  }

  /** All that was added, with a new block at each change of format. */
  take(): Block[] {
    return this.#runs.splice(0).map((run) => (
      {sampleRate: run.sampleRate, channelData: resized(run, run.length), channelMask: run.channelMask}
    ));
  }
}

/** The bits of a mask, from the lowest. */
function speakersOf(mask: number): number[] {
  return Array.from({length: 32}, (_, bit) => bit).filter((bit) => (mask >>> bit) & 1);
}

/** For each channel of the wider format, the block's samples for it; none where it is silent. */
function spread(block: Block, wider: Block): (Float32Array | undefined)[] {
  const {channelData} = block;
  if (block.sampleRate === wider.sampleRate) {
    if (haveSameFormat(block, wider)) return channelData;
    if (wider.channelData.length === 2) return [channelData[0], channelData.at(-1)];
    const speakers = speakersOf(block.channelMask);
    const planes = speakersOf(wider.channelMask).map((speaker) => channelData[speakers.indexOf(speaker)]);
    if (planes.filter(Boolean).length === channelData.length) return planes;
  }
  const [one, other] = [block, wider].map((each) => `${each.channelData.length} channels at ${each.sampleRate} Hz`);
  throw new SoneError('unsupported', `the stream has both ${one} and ${other}; a Decoder gives each part as it is`);
}

/** Joins blocks, of which there is at least one, in the format with most channels. Each speaker keeps its place. */
export function join(blocks: Block[]): Block {
  const widest = blocks.reduce((a, b) => (b.channelData.length > a.channelData.length ? b : a));
  if (blocks.length === 1) return widest;
  const length = blocks.reduce((total, block) => total + lengthOf(block.channelData), 0);
  const channelData = widest.channelData.map(() => new Float32Array(length));
  let start = 0;
  for (const block of blocks) {
    for (const [channel, plane] of spread(block, widest).entries()) channelData[channel]?.set(plane ?? [], start);
    start += lengthOf(block.channelData);
  }
  return {...widest, channelData};
}
