
// Names reach the page only through textContent and the canvas, never as markup.
const byId = (id) => document.getElementById(id);
const dataOf = (id) => JSON.parse(byId(id)?.textContent ?? 'null');
const testName = (result) => result.test ?? `${result.codec} ${result.setting}`;

const results = dataOf('results');
let player = null;
let trials = null;
let pressed = null;

function figure(caption, canvas) {
  const element = document.createElement('figure');
  element.append(Object.assign(document.createElement('figcaption'), {textContent: caption}), canvas);
  return element;
}

/** Plays 'a', 'b' or 'x', or stops for null. */
function press(button, position) {
  pressed = button;
  if (button) player.play(trials.signalOf(button), position);
  else player?.stop(position);
  for (const each of 'abx') byId(`play-${each}`).setAttribute('aria-pressed', each === button);
}

function startTrials() {
  press(null);
  trials = new Trials();
  byId('score').textContent = trials;
}

function showRecording(recording) {
  const moments = worstMoments(recording);
  const noiseCaption = 'Noise over mask, kHz (red may be audible)';
  byId('pictures').replaceChildren(
      ...['Reference, kHz', 'Test, kHz', 'Difference, kHz'].map(
          (caption, i) => figure(caption, spectrogramChart(caption, recording, recording.spectrograms[i]))),
      figure(noiseCaption, noiseChart(noiseCaption, recording, moments)));
  const list = moments.map(
      ({seconds, band, db}, i) => `(${i + 1}) ${seconds.toFixed(2)} s, +${db} dB at ${recording.bandCentres[band]} Hz`);
  byId('moments').textContent = list.length ? `Worst moments: ${list.join('; ')}.` : 'The noise stays below the mask.';

  player = new Player(recording.excerpt, recording.rate);
  const start = recording.excerpt.firstSample / recording.rate;
  byId('excerpt').textContent = `from ${start.toFixed(1)} to ${(start + player.seconds).toFixed(1)} s`;
  byId('position').max = player.seconds;
}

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
  byId('detail').hidden = !recording;
  startTrials();
  if (recording) showRecording(recording);
}

results.forEach((result, index) => {
  const row = Object.assign(byId('rows').insertRow(), {tabIndex: 0, onclick: () => choose(index)});
  row.onkeydown = (event) => { if (event.key === 'Enter') choose(index); };
  const cells = [result.reference, testName(result), result.bitrate_kbps?.toFixed(1), result.odg?.toFixed(2),
                 result.nmr_db?.toFixed(1), result.snr_db?.toFixed(1)];
  for (const cell of cells) row.insertCell().textContent = cell ?? '–';
});

for (const button of 'abx') byId(`play-${button}`).onclick = () => press(button);
for (const guess of 'ab') {
  byId(`answer-${guess}`).onclick = () => {
    press(null);
    trials.answer(guess);
    byId('score').textContent = trials;
  };
}
byId('stop').onclick = () => press(null);
byId('reset').onclick = startTrials;
byId('position').oninput = (event) => press(pressed, event.target.valueAsNumber);
setInterval(() => { byId('position').value = player?.position ?? 0; }, 100);

choose(results.findIndex((_, index) => byId(`recording-${index}`)));
