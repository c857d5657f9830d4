import assert from 'node:assert/strict';
import {existsSync, readFileSync} from 'node:fs';
import {join} from 'node:path';
import {test} from 'node:test';

import {decode} from 'sone/decoder';

import {planesOf, PROGRAM, run, scratch, TEST_DATA} from './support.js';

const folder = join(TEST_DATA, 'vectors');
const skip = !existsSync(folder) && !process.env.CI && 'there is no test data';
/** Processors round differently, and SBR's linear prediction magnifies that. This is two steps of 16-bit audio. */
const RMS_TOLERANCE = 2 ** -14;
const PEAK_TOLERANCE = 16 * RMS_TOLERANCE;

/** Undefined if the program refuses the file, or reads it with a codec that is not sone's. */
function decodeByProgram(path) {
  try {
    const [{codec}] = [JSON.parse(run(PROGRAM, ['info', '--json', path]))].flat();
    if (!/^mp[123]|aac/.test(codec)) return undefined;
    const output = join(scratch, 'decoded.raw');  // a pipe could not widen when the stream does
    run(PROGRAM, ['decode', path, '-o', output, '--force', '--format', 'f32']);
    return readFileSync(output);
  } catch (error) {
    if (error.status > 0) return undefined;
    throw error;
  }
}

function difference(plane, other) {
  const errors = plane.map((value, i) => Math.abs(value - other[i]));
  const energy = errors.reduce((sum, error) => sum + error * error, 0);
  return {peak: errors.reduce((a, b) => Math.max(a, b), 0), rms: Math.sqrt(energy / Math.max(errors.length, 1))};
}

test('every stream that others made decodes as it does in the program', {skip}, async (context) => {
  const names = ['.', '../vectors-low-delay'].flatMap((set) => {
    const rows = readFileSync(join(folder, set, 'manifest.tsv'), 'utf8').trim().split('\n').slice(1);
    return rows.map((row) => join(set, row.split('\t')[0])).filter((name) => !name.startsWith('pcm/'));
  });
  const differences = [];
  for (const name of names) {
    await context.test(name, async () => {
      const expected = decodeByProgram(join(folder, name));
      const decoding = decode(readFileSync(join(folder, name)));
      if (!expected) return assert.rejects(decoding, {name: 'SoneError'});
      const {channelData} = await decoding;
      assert.equal(channelData.length * channelData[0].byteLength, expected.length);
      const planes = planesOf(expected, channelData.length);
      const channels = planes.map((plane, channel) => difference(plane, channelData[channel]));
      const [rms, peak] = ['rms', 'peak'].map((key) => Math.max(...channels.map((each) => each[key])));
      assert.ok(rms <= RMS_TOLERANCE && peak <= PEAK_TOLERANCE, `samples differ by ${peak}, and by ${rms} RMS`);
      differences.push(rms);
    });
  }
  assert.ok(differences.length > 0.9 * names.length);
  context.diagnostic(`${differences.length} of ${names.length} decoded, within ${Math.max(...differences)} RMS`);
});
