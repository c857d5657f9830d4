// The report's table of results. Names reach the page only through textContent and the canvas, never as markup.
import {qualityChart} from './charts.js';
import {byId, showRecording} from './recording.js';

const dataOf = (id) => JSON.parse(byId(id)?.textContent ?? 'null');
const testName = (result) => result.test ?? `${result.codec} ${result.setting}`;

const results = dataOf('results');

function choose(index) {
  const result = results[index];
  const recording = dataOf(`recording-${index}`);
  [...byId('rows').rows].forEach((row, i) => row.setAttribute('aria-current', i === index));
  const plotted = results.filter((each) => each.bitrate_kbps && each.odg !== null);
  byId('curves').hidden = plotted.length === 0;
  byId('curves').querySelector('canvas')?.remove();
  if (plotted.length > 0) byId('curves').append(qualityChart(plotted, result));

  byId('chosen').textContent = `${result.reference} against ${testName(result)}`;
  byId('remark').textContent = [
    result.message && `No grade: ${result.message}.`,
    result.per_channel && `ODG by channel: ${result.per_channel.map(({odg}) => odg?.toFixed(2) ?? 'none').join(', ')}.`,
    result.per_channel && 'The blind test plays the first two channels.',
    !recording && 'To keep the page small, only the results with the lowest grades have pictures and sound.',
  ].filter(Boolean).join(' ');
  showRecording(recording);
}

results.forEach((result, index) => {
  const row = Object.assign(byId('rows').insertRow(), {tabIndex: 0, onclick: () => choose(index)});
  row.onkeydown = (event) => { if (event.key === 'Enter') choose(index); };
  const cells = [result.reference, testName(result), result.bitrate_kbps?.toFixed(1), result.odg?.toFixed(2),
                 result.nmr_db?.toFixed(1), result.snr_db?.toFixed(1), result.image_error?.toFixed(1)];
  for (const cell of cells) row.insertCell().textContent = cell ?? '–';
});

choose(results.findIndex((_, index) => byId(`recording-${index}`)));
