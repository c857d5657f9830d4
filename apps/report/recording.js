// Fills and runs recording.html: the pictures of one comparison, and its blind test.
import {Player, Trials} from './abx.js';
import {noiseChart, spectrogramChart, worstMoments} from './charts.js';

export const byId = (id) => document.getElementById(id);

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

/** Shows what recording_json() in recording.cpp has written, or nothing for null. */
export function showRecording(recording) {
  byId('detail').hidden = !recording;
  startTrials();
  if (!recording) return;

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
