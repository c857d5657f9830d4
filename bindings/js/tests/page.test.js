import assert from 'node:assert/strict';
import {readFileSync} from 'node:fs';
import {test} from 'node:test';
import {pathToFileURL} from 'node:url';

import {encode, info} from 'sone';

import {open} from './browser.js';
import {assertAbove, decodeByFfmpeg, music, PAGE, PROGRAM, run, save, snr, writeByFfmpeg} from './support.js';

const openPage = () => open(pathToFileURL(PAGE).href);
const settled = (page) => page.waitForSelector('#work', {state: 'hidden'});
const gradeOn = async (page) => Number((await page.textContent('#grade')).replace('−', '-'));

async function drop(page, name, bytes) {
  await page.evaluate(([name, bytes]) => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File([bytes], name));
    document.body.dispatchEvent(new DragEvent('drop', {dataTransfer, bubbles: true, cancelable: true}));
  }, [name, new Uint8Array(bytes)]);
}

async function download(page) {
  const [file] = await Promise.all([page.waitForEvent('download'), page.click('#download')]);
  return {name: file.suggestedFilename(), bytes: readFileSync(await file.path())};
}

test('a dropped file is encoded, graded as by the program, drawn and offered, and its name stays text', async () => {
  const page = await openPage();
  const audio = music(3, 2, 48000);
  const wav = writeByFfmpeg('in.wav', audio);
  const name = '<img src=x onerror=alert(1)><b>&amp;.wav';
  await page.selectOption('#codec', 'mp3');
  await page.selectOption('#bitrate', '64');
  await drop(page, name, readFileSync(wav));
  await settled(page);
  assert.equal(await page.textContent('#file-name'), name);
  assert.equal(await page.locator('img, b').count(), 0);

  const colours = await page.$$eval('canvas', (canvases) => canvases.map((canvas) =>
    new Set(new Uint32Array(canvas.getContext('2d').getImageData(100, 40, 800, 300).data.buffer)).size));
  assert.equal(colours.length, 4);
  assertAbove(Math.min(...colours), 10);

  const saved = await download(page);
  assert.match(saved.name, /&amp;\.mp3$/);
  assertAbove(snr(audio.channelData, decodeByFfmpeg(saved.bytes, 2)), 15);
  const [programs] = [JSON.parse(run(PROGRAM, ['compare', '--json', wav, save('saved.mp3', saved.bytes)]))].flat();
  assertAbove(0.05, Math.abs(await gradeOn(page) - programs.odg));

  await page.click('#play-x');
  assert.equal(await page.getAttribute('#play-x', 'aria-pressed'), 'true');
  await page.click('#answer-a');
  assert.match(await page.textContent('#score'), /^[01] of 1 right/);
});

test('the last choice wins, and the sample rate is kept where the codec has it', async () => {
  const page = await openPage();
  await page.setInputFiles('#file', writeByFfmpeg('high.flac', music(2, 1, 88200)));
  await page.selectOption('#codec', 'he-aac');
  await page.selectOption('#codec', 'aac');
  await settled(page);
  const {codec, sampleRate, length} = await info((await download(page)).bytes);
  assert.deepEqual([codec, sampleRate, length], ['aac', 88200, 2 * 88200]);

  await page.selectOption('#codec', 'mp2');
  await settled(page);
  assert.equal((await info((await download(page)).bytes)).sampleRate, 44100);
  assert.match(await page.textContent('#remark'), /44100 Hz/);
  assertAbove(await gradeOn(page), -1.5);
});

test('a long job shows its progress, and can be cancelled', async () => {
  const page = await openPage();
  await page.setInputFiles('#file', writeByFfmpeg('long.wav', music(60)));
  await page.waitForFunction(() => {
    const {position} = document.getElementById('progress');
    if (position <= 0 || position >= 1) return false;
    document.getElementById('cancel').click();
    return true;
  });
  for (const id of ['#work', '#detail', '#problem']) assert.equal(await page.isHidden(id), true);
});

test('the page says what is wrong with a file or a setting, and goes on', async () => {
  const page = await openPage();
  await drop(page, '<b>notes.txt', Buffer.from('This is no audio.'));
  await settled(page);
  assert.match(await page.textContent('#problem'), /^<b>notes.txt: neither sone nor this browser can read it/);

  await drop(page, 'cut.mp3', (await encode(music(2, 1), {codec: 'mp3', bitrate: 128000})).subarray(0, 25000));
  await settled(page);
  assert.equal(await page.isHidden('#problem'), true);
  assert.match(await page.textContent('#remark'), /damaged/);

  await page.selectOption('#codec', 'he-aac-v2');
  await settled(page);
  assert.match(await page.textContent('#problem'), /stereo|channels/);
  assert.equal(await page.isHidden('#result'), true);
});
