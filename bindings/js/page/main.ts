// The page's controls. A new file or setting cancels the work in hand, and starts again.
import {measure, read, roundTrip, type Settings, type Source} from './conversion.js';
import {JobRunner} from './job-runner.js';
import * as view from './view.js';

interface Choice {
  label: string;
  codec: Settings['codec'];
  extension: string;
  kilobits: number[];
  usual: number;
}

const CHOICES: Choice[] = [
  {label: 'AAC-LC', codec: 'aac', extension: 'm4a', kilobits: [32, 48, 64, 96, 128, 160, 192, 256, 320], usual: 128},
  {label: 'HE-AAC', codec: 'he-aac', extension: 'm4a', kilobits: [16, 24, 32, 48, 64, 80, 96, 160], usual: 64},
  {label: 'HE-AAC v2', codec: 'he-aac-v2', extension: 'm4a', kilobits: [16, 24, 32, 40, 48], usual: 32},
  {label: 'MP3', codec: 'mp3', extension: 'mp3', kilobits: [32, 48, 64, 96, 128, 160, 192, 256, 320], usual: 192},
  {label: 'MP2', codec: 'mp2', extension: 'mp2', kilobits: [64, 96, 128, 160, 192, 256, 320, 384], usual: 192},
];

const codecMenu = view.element<HTMLSelectElement>('codec');
const bitrateMenu = view.element<HTMLSelectElement>('bitrate');
const fileInput = view.element<HTMLInputElement>('file');

let chosen: {file: File; source?: Source} | undefined;
let work = new AbortController();

function choice(): Choice {
  return CHOICES[codecMenu.selectedIndex] as Choice;
}

function listBitrates(): void {
  const {kilobits, usual} = choice();
  const options = kilobits.map((kbps) => new Option(`${kbps} kbit/s`, `${kbps}`, false, kbps === usual));
  bitrateMenu.replaceChildren(...options, new Option('Constant quality', ''));
}

async function convert(input: NonNullable<typeof chosen>, signal: AbortSignal): Promise<void> {
  const {codec, extension} = choice();
  const settings = {codec, bitrate: bitrateMenu.value ? 1000 * Number(bitrateMenu.value) : undefined};
  const jobs = new JobRunner(signal, view.showProgress);

  view.showFile(input.file);
  view.showStage('Reading');
  const source = input.source ??= await read(input.file, jobs);
  signal.throwIfAborted();
  view.showFile(input.file, source);

  view.showStage('Encoding');
  const coded = await roundTrip(source, settings, jobs);
  view.showRoundTrip(`${input.file.name.replace(/(?<=.)\.[^.]*$/, '')}.${extension}`, source, coded);

  view.showStage('Grading');
  view.showMeasurement(await measure(source, coded, jobs));
}

function stop(): void {
  work.abort();
  view.showStage(undefined);
}

function restart(): void {
  if (!chosen) return;
  stop();
  view.clearOutcome();
  work = new AbortController();
  const {signal} = work;
  const {name} = chosen.file;
  void convert(chosen, signal)
    .catch((error: unknown) => signal.aborted || view.showProblem(`${name}: ${(error as Error).message}.`))
    .then(() => signal.aborted || stop());
}

function take(files: FileList | null | undefined): void {
  const file = files?.[0];
  if (!file) return;
  if (files.length > 1) return view.showProblem('Drop one file at a time.');
  chosen = {file};
  restart();
}

codecMenu.append(...CHOICES.map(({label, codec}) => new Option(label, codec)));
listBitrates();
codecMenu.onchange = () => {
  listBitrates();
  restart();
};
bitrateMenu.onchange = restart;
view.element('cancel').onclick = stop;

fileInput.onchange = () => {
  take(fileInput.files);
  fileInput.value = ''; // so that the same file can be chosen again
};
document.ondragover = (event) => {
  event.preventDefault();
  view.element('drop').classList.add('ready');
};
document.ondragleave = () => view.element('drop').classList.remove('ready');
document.ondrop = (event) => {
  event.preventDefault();
  view.element('drop').classList.remove('ready');
  take(event.dataTransfer?.files);
};
