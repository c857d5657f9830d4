import assert from 'node:assert/strict';
import {existsSync, readFileSync} from 'node:fs';
import {join} from 'node:path';
import {test} from 'node:test';

import {decode} from 'sone/decoder';

import {planesOf, PROGRAM, run, TEST_DATA} from './support.js';

const folder = join(TEST_DATA, 'vectors');
const skip = !existsSync(folder) && !process.env.CI && 'there is no test data';
/** Processors round differently. This is one step of 16-bit audio. */
const TOLERANCE = 2 ** -15;

/** Undefined if the program refuses the file, or reads it with a codec that is not sone's. */
function decodeByProgram(path) {
  try {
    const [{codec}] = [JSON.parse(run(PROGRAM, ['info', '--json', path]))].flat();
    if (!/^mp[123]|aac/.test(codec)) return undefined;
    return run(PROGRAM, ['decode', path, '-o', '-', '--container', 'raw', '--format', 'f32']);
  } catch (error) {
    if (error.status > 0) return undefined;
    throw error;
  }
}

function largestDifference(plane, other) {
  return plane.reduce((largest, value, i) => Math.max(largest, Math.abs(value - other[i])), 0);
}

test('every stream that others made decodes as it does in the program', {skip}, async (context) => {
  const rows = readFileSync(join(folder, 'manifest.tsv'), 'utf8').trim().split('\n').slice(1);
  const names = rows.map((row) => row.split('\t')[0]).filter((name) => !name.startsWith('pcm/'));
  const differences = [];
  for (const name of names) {
    await context.test(name, async () => {
      const expected = decodeByProgram(join(folder, name));
      const decoding = decode(readFileSync(join(folder, name)));
      if (!expected) return assert.rejects(decoding, {name: 'SoneError'});
      const {channelData} = await decoding;
      assert.equal(channelData.length * channelData[0].byteLength, expected.length);
      const planes = planesOf(expected, channelData.length);
      differences.push(Math.max(...planes.map((plane, channel) => largestDifference(plane, channelData[channel]))));
      assert.ok(differences.at(-1) <= TOLERANCE, `samples differ by ${differences.at(-1)}`);
    });
  }
  assert.ok(differences.length > 0.9 * names.length);
  context.diagnostic(`${differences.length} of ${names.length} decoded, within ${Math.max(...differences)}`);
});
