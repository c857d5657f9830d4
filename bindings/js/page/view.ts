// All that changes on the page. Names and messages reach it only through textContent, never as markup.
import {showRecording} from '../../../apps/report/recording.js';
import type {Source} from './conversion.js';
import type {Measurement, RoundTrip} from './jobs.js';

/** The words of ITU-R BS.1116 for the grades 0 to -4. */
const IMPAIRMENTS = ['Imperceptible', 'Perceptible but not annoying', 'Slightly annoying', 'Annoying', 'Very annoying'];

export function element<Type extends HTMLElement = HTMLElement>(id: string): Type {
  return document.getElementById(id) as Type;
}

function setText(id: string, words: string): void {
  element(id).textContent = words;
}

function fixed(value: number | undefined, digits: number, unit = ''): string {
  return value === undefined ? '–' : value.toFixed(digits).replace('-', '−') + unit;
}

function sizeText(bytes: number): string {
  return bytes < 1e6 ? fixed(bytes / 1e3, 0, ' kB') : fixed(bytes / 1e6, 1, ' MB');
}

function channelsText(channels: number): string {
  return ['mono', 'stereo'][channels - 1] ?? `${channels} channels`;
}

export function showFile(file: File, source?: Source): void {
  setText('file-name', file.name);
  const facts = source ? [
    fixed(source.seconds, 1, ' s'),
    channelsText(source.audio.channelData.length),
    `${source.audio.sampleRate / 1000} kHz`,
  ] : [];
  setText('file-facts', [...facts, sizeText(file.size)].join(' · '));
}

export function clearOutcome(): void {
  element('result').hidden = true;
  showProblem(undefined);
  showRecording(null);
  URL.revokeObjectURL(element<HTMLAnchorElement>('download').href);
}

export function showProblem(problem: string | undefined): void {
  element('problem').hidden = problem === undefined;
  setText('problem', problem ?? '');
}

/** Undefined when no work is going on. */
export function showStage(stage: string | undefined): void {
  element('work').hidden = stage === undefined;
  setText('stage', stage ?? '');
  element('progress').removeAttribute('value');
}

export function showProgress(fraction: number): void {
  element<HTMLProgressElement>('progress').value = fraction;
}

/** The file can be downloaded while it is still being graded. */
export function showRoundTrip(name: string, source: Source, {bytes, encodingSeconds, decoded}: RoundTrip): void {
  const href = URL.createObjectURL(new Blob([bytes], {type: name.endsWith('.m4a') ? 'audio/mp4' : 'audio/mpeg'}));
  Object.assign(element('download'), {href, download: name});
  setText('download-name', name);
  setText('size', sizeText(bytes.length));
  setText('real-bitrate', fixed(8 * bytes.length / source.seconds / 1000, 1, ' kbit/s'));
  setText('speed', fixed(source.seconds / Math.max(encodingSeconds, 0.001), 0, '× real time'));
  const isResampled = decoded.sampleRate !== source.audio.sampleRate;
  const rateRemark = isResampled ? `This codec needs another sample rate, so it is at ${decoded.sampleRate} Hz.` : '';
  setText('remark', `${source.remark ?? ''} ${rateRemark}`.trim());
  showGrade(undefined, undefined, 'Not graded yet');
  element('result').hidden = false;
}

function showGrade(odg: number | undefined, nmr: number | undefined, withoutGrade: string): void {
  const loss = Math.min(Math.max(-(odg ?? 0), 0), 4);
  setText('grade', fixed(odg, 2));
  setText('impairment', odg === undefined ? withoutGrade : IMPAIRMENTS[Math.round(loss)] ?? '');
  setText('nmr', fixed(nmr, 1, ' dB'));
  element('marker').hidden = odg === undefined;
  element('marker').style.left = `${100 - 25 * loss}%`;
}

export function showMeasurement({comparison, recording}: Measurement): void {
  showGrade(comparison.odg, comparison.nmr, `No grade: ${comparison.whyNoGrade ?? ''}`);
  showRecording(recording);
}
