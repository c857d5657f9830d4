// The pictures, each drawn on a canvas.

const SERIES_COLOURS = ['#0b62c4', '#d1570a', '#1a7f37', '#8250df', '#bf3989', '#57606a'];
const SPECTRUM_SCALE = {
  lowDb: -120, highDb: -20,
  stops: [[0, 0, 4], [66, 10, 104], [147, 38, 103], [221, 81, 58], [252, 165, 10], [252, 255, 164]],
};
const NOISE_SCALE = {
  lowDb: -20, highDb: 20, stops: [[33, 102, 172], [146, 197, 222], [247, 247, 247], [239, 138, 98], [140, 10, 30]],
};

export function bytesOf(base64) {
  const characters = atob(base64);
  const bytes = new Uint8Array(characters.length);
  for (let i = 0; i < bytes.length; ++i) bytes[i] = characters.charCodeAt(i);
  return bytes;
}

function colourOf(scale, db) {
  const share = Math.min(Math.max((db - scale.lowDb) / (scale.highDb - scale.lowDb), 0), 1);
  const position = share * (scale.stops.length - 1);
  const below = Math.min(Math.floor(position), scale.stops.length - 2);
  return scale.stops[below].map((value, i) => value + (scale.stops[below + 1][i] - value) * (position - below));
}

/** Round values from 0 to `end`, as [value, label]. */
function ticksUpTo(end) {
  const decade = 10 ** Math.floor(Math.log10(end / 8));
  const step = decade * [1, 2, 5, 10].find((factor) => end / (decade * factor) <= 8);
  return Array.from({length: Math.floor(end / step) + 1}, (_, i) => [i * step, `${+(i * step).toPrecision(6)}`]);
}

/** A canvas with linear axes. An axis is {low, high, ticks}. */
class Chart {
  static BOX = {left: 34, top: 8, width: 462, height: 170};

  constructor(description, xAxis, yAxis) {
    const sharpness = 2;
    Object.assign(this, {xAxis, yAxis, canvas: document.createElement('canvas')});
    Object.assign(this.canvas, {width: 560 * sharpness, height: 198 * sharpness, role: 'img', ariaLabel: description});
    this.pen = this.canvas.getContext('2d');
    this.pen.scale(sharpness, sharpness);
    Object.assign(this.pen, {font: '11px system-ui, sans-serif', textBaseline: 'middle'});
    for (const [value, label] of xAxis.ticks) this.label(label, this.x(value), this.y(yAxis.low) + 11, 'center');
    for (const [value, label] of yAxis.ticks) this.label(label, Chart.BOX.left - 5, this.y(value), 'right');
  }

  x(value) { return Chart.BOX.left + Chart.BOX.width * (value - this.xAxis.low) / (this.xAxis.high - this.xAxis.low); }
  y(value) { return Chart.BOX.top + Chart.BOX.height * (this.yAxis.high - value) / (this.yAxis.high - this.yAxis.low); }

  label(words, x, y, textAlign, fillStyle = '#57606a') {
    Object.assign(this.pen, {textAlign, fillStyle}).fillText(words, x, y);
  }

  line(points, strokeStyle, lineWidth) {
    Object.assign(this.pen, {strokeStyle, lineWidth}).beginPath();
    for (const [x, y] of points) this.pen.lineTo(this.x(x), this.y(y));
    this.pen.stroke();
  }

  dot(x, y, radius, fillStyle) {
    Object.assign(this.pen, {fillStyle}).beginPath();
    this.pen.arc(this.x(x), this.y(y), radius, 0, 2 * Math.PI);
    this.pen.fill();
  }

  /** Fills the axes with a picture's levels, and draws the key to their colours. */
  paint(picture, scale) {
    const {left, top, width, height} = Chart.BOX;
    const levels = bytesOf(picture.levels);
    const columns = levels.length / picture.rows;
    if (columns === 0) return;
    const palette = Array.from({length: 256}, (_, level) => [...colourOf(scale, level + picture.floorDb), 255]);
    const image = new ImageData(columns, picture.rows);
    levels.forEach((level, i) => {
      const row = picture.rows - 1 - i % picture.rows;
      image.data.set(palette[level], 4 * (row * columns + Math.floor(i / picture.rows)));
    });
    const source = Object.assign(document.createElement('canvas'), {width: columns, height: picture.rows});
    source.getContext('2d').putImageData(image, 0, 0);
    this.pen.drawImage(source, left, top, width, height);

    const key = this.pen.createLinearGradient(0, top + height, 0, top);
    scale.stops.forEach((stop, i) => key.addColorStop(i / (scale.stops.length - 1), `rgb(${stop})`));
    Object.assign(this.pen, {fillStyle: key}).fillRect(left + width + 6, top, 8, height);
    for (const share of [0, 0.5, 1]) {
      const db = scale.highDb + share * (scale.lowDb - scale.highDb);
      this.label(`${db} dB`, left + width + 16, top + share * height, 'left');
    }
  }
}

/** One curve for each reference and codec. */
export function qualityChart(results, chosen) {
  const highest = 1.1 * Math.max(...results.map((result) => result.bitrate_kbps));
  const grades = [0, -1, -2, -3, -4].map((grade) => [grade, `${grade}`]);
  const chart = new Chart('ODG against bitrate', {low: 0, high: highest, ticks: ticksUpTo(highest)},
                          {low: -4, high: 0.3, ticks: grades});
  for (const [grade] of grades) chart.line([[0, grade], [highest, grade]], '#d8dee4', 1);
  const codecs = [...new Set(results.map((result) => result.codec))];
  codecs.forEach((codec, i) => {
    const colour = SERIES_COLOURS[i % SERIES_COLOURS.length];
    chart.label(codec, chart.x(0) + 6, chart.y(-0.3) + 13 * i, 'left', colour);
    const coded = results.filter((result) => result.codec === codec).sort((a, b) => a.bitrate_kbps - b.bitrate_kbps);
    for (const reference of new Set(coded.map((result) => result.reference))) {
      const curve = coded.filter((result) => result.reference === reference);
      chart.line(curve.map((result) => [result.bitrate_kbps, result.odg]), colour, 1.5);
    }
    for (const result of coded) chart.dot(result.bitrate_kbps, result.odg, result === chosen ? 5.5 : 3, colour);
  });
  return chart.canvas;
}

function timeAxis(recording) {
  const seconds = Math.max(recording.samples / recording.rate, 0.001);
  return {low: 0, high: seconds, ticks: ticksUpTo(seconds).map(([value, label]) => [value, `${label} s`])};
}

export function spectrogramChart(description, recording, picture) {
  const highestKhz = recording.rate / 2000;
  const chart = new Chart(description, timeAxis(recording), {low: 0, high: highestKhz, ticks: ticksUpTo(highestKhz)});
  chart.paint(picture, SPECTRUM_SCALE);
  return chart.canvas;
}

/** Up to five moments, well apart, in which the noise rises furthest above the mask; the worst first. */
export function worstMoments(recording) {
  const {rows, floorDb, samplesPerColumn} = recording.noiseToMask;
  const levels = bytesOf(recording.noiseToMask.levels);
  const columns = Array.from({length: levels.length / rows}, (_, column) => {
    const bands = levels.subarray(column * rows, (column + 1) * rows);
    const peak = Math.max(...bands);
    const power = bands.reduce((total, level) => total + 10 ** (level / 10), 0);
    const seconds = (column + 0.5) * samplesPerColumn / recording.rate;
    return {column, power, seconds, band: bands.indexOf(peak), db: peak + floorDb};
  });
  const moments = [];
  for (const candidate of columns.filter(({db}) => db > 0).sort((a, b) => b.db - a.db || b.power - a.power)) {
    const isApart = moments.every(({column}) => Math.abs(column - candidate.column) > columns.length / 25);
    if (isApart && moments.length < 5) moments.push(candidate);
  }
  return moments;
}

export function noiseChart(description, recording, moments) {
  const bandOf = (khz) => recording.bandCentres.findIndex((hz) => hz >= 1000 * khz);
  const ticks = [0.2, 0.5, 1, 2, 4, 8, 16].map((khz) => [bandOf(khz), `${khz}`]);
  const chart = new Chart(description, timeAxis(recording), {low: 0, high: recording.bandCentres.length, ticks});
  chart.paint(recording.noiseToMask, NOISE_SCALE);
  moments.forEach(({seconds, band}, i) => {
    const row = band + (band < recording.bandCentres.length / 2 ? 8 : -8);
    chart.line([[seconds, band + 0.5], [seconds, row]], '#1c2128', 1);
    chart.dot(seconds, row, 7, '#1c2128');
    chart.label(`${i + 1}`, chart.x(seconds), chart.y(row) + 0.5, 'center', '#fff');
  });
  return chart.canvas;
}
